"""Files are written in a hidden folder beside their destination, and moved in only when all are whole."""

from __future__ import annotations

import os
import shutil
import tempfile
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path

from ....core.errors import InputError

# What an earlier dataset leaves beside it that would corrupt or mislabel its successor.
_STALE_ENDINGS = (".aux.xml", ".ovr", ".msk", "-wal", "-shm", "-journal")
_PROBE_BYTES = 8192
_STALE_SUFFIXES = {
    ".shp": (".shx", ".dbf", ".prj", ".qpj", ".cpg", ".qix", ".sbn", ".sbx"),
    ".csv": (".csvt",),
}


def unwritable(destination: object, cause: object) -> InputError:
    reason = str(getattr(cause, "strerror", None) or cause).strip().rstrip(".")
    return InputError(
        f'"{destination}" could not be written: {reason}. Check that the folder is writable, that the disk '
        "has room and that no other program has the file open, or choose another path."
    )


@contextmanager
def writing(destination: object) -> Iterator[None]:
    """Turns a failure of the disk or of GDAL into a message about `destination`."""
    try:
        yield
    except (OSError, RuntimeError) as error:
        raise unwritable(destination, error) from None


class StagedFile:
    """Write to `path`; whatever else is put in its folder is a sidecar and moves with it."""

    def __init__(self, destination: Path) -> None:
        self.destination = destination.resolve()
        with writing(destination):
            if self.destination.is_dir():
                raise unwritable(destination, "it is a folder")
            if self.destination.exists() and not os.access(self.destination, os.W_OK):
                raise unwritable(destination, "it is read-only")
            self.destination.parent.mkdir(parents=True, exist_ok=True)
            self.scratch = Path(tempfile.mkdtemp(prefix=".windkrige-", dir=self.destination.parent))
            self.path = self.scratch / "new" / self.destination.name
            self.path.parent.mkdir()

    def move_in(self, undo: ExitStack) -> None:
        """Replace the earlier dataset, and put on `undo` the steps that bring it back."""
        written = sorted(self.path.parent.iterdir())
        earlier = {self.destination.with_name(file.name) for file in written} | self._stale_sidecars()
        with writing(self.destination):
            for file in written:
                _require_room(file)
            for file in sorted(earlier):
                if file.is_file():
                    _move(file, self.scratch / f"earlier-{file.name}", undo)
            for file in written:
                _move(file, self.destination.with_name(file.name), undo)

    def discard(self) -> None:
        shutil.rmtree(self.scratch, ignore_errors=True)

    def _stale_sidecars(self) -> set[Path]:
        name = self.destination.name
        suffixes = _STALE_SUFFIXES.get(self.destination.suffix.lower(), ())
        return {self.destination.with_name(name + ending) for ending in _STALE_ENDINGS} | {
            self.destination.with_suffix(suffix) for suffix in suffixes
        }


def _require_room(file: Path) -> None:
    """Some writers say nothing when the disk fills as they close. A file that can still grow is whole."""
    if file.is_file():
        size = file.stat().st_size
        with file.open("ab") as stream:
            stream.write(bytes(_PROBE_BYTES))
        os.truncate(file, size)


def _move(source: Path, target: Path, undo: ExitStack) -> None:
    source.replace(target)
    undo.callback(target.replace, source)
