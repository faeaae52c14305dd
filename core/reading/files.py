"""The files behind the paths that a user gives: folders are searched, and archives unpacked in memory."""

from __future__ import annotations

import bz2
import gzip
import io
import lzma
import os
import re
import tarfile
import zipfile
import zlib
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from pathlib import Path, PurePosixPath
from typing import Any

from ..errors import InputError
from ..progress import Progress, Stage
from ..wording import counted, listed
from .grids.signatures import SIGNATURE_BYTES, is_netcdf, refuse_grib

MAX_FILE_BYTES = 10**9
MAX_ARCHIVE_BYTES = 4 * 10**9
MAX_MEMBERS = 100_000
_MAX_DEPTH = 4
_BLOCK = 2**23

_OTHER_KINDS = re.compile(
    r"\.(pdf|docx?|odt|pptx?|html?|md|png|jpe?g|gif|svg|tiff?|xml|qml|qg[zs]|gpkg(-wal|-shm)?|shp|shx|dbf|prj|"
    r"cpg|csvt|py|r|ipynb|ini|db)"
)
_PACKED_SUFFIXES = (".gz", ".bz2", ".xz")
_DECOMPRESSORS: dict[bytes, Any] = {b"\x1f\x8b": gzip.open, b"BZh9": bz2.open, b"\xfd7zXZ": lzma.open}
_DAMAGE = (
    *(OSError, EOFError, ValueError, RuntimeError),
    *(zipfile.BadZipFile, tarfile.TarError, zlib.error, lzma.LZMAError),
)


@dataclass(frozen=True)
class File:
    name: str
    """As the log shows it: relative to the folder given, with an archive's members after its name."""
    progress: Progress
    """This file's share of the work."""
    content: bytes = b""
    problem: str = ""
    """Why there is no content."""
    path: Path | None = None
    """Of a NetCDF file on disk, which may be too large to load; `content` is then only its start."""

    @property
    def stem(self) -> str:
        path = PurePosixPath(self.name)
        return PurePosixPath(path.stem).stem if path.suffix.lower() in _PACKED_SUFFIXES else path.stem


@dataclass(frozen=True)
class About:
    """Progress whose messages name the file or the table that they are about."""

    label: str
    whole: Progress

    def advance(self, fraction: float) -> None:
        self.whole.advance(fraction)

    def info(self, message: str) -> None:
        self.whole.info(f"{self.label}: {message}")

    def warn(self, message: str) -> None:
        self.whole.warn(f"{self.label}: {message}")


def is_workbook(content: bytes) -> bool:
    """An xlsx, ods or xls file, by what it holds."""
    if content.startswith(b"PK") and zipfile.is_zipfile(io.BytesIO(content)):
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            return bool({"xl/workbook.xml", "content.xml"} & set(archive.namelist()))
    return content.startswith(b"\xd0\xcf\x11\xe0")


def find_files(paths: Sequence[str | Path], progress: Progress) -> dict[Path, str]:
    """Each file once, in the order given and by name within a folder, with its name for the log."""
    found: dict[Path, str] = {}
    taken: set[str] = set()
    for given in paths:
        path = Path(os.path.expanduser(given))  # noqa: PTH111  Path.expanduser raises for "~name.csv".
        for file, name in _files_at(path, progress):
            found.setdefault(file.resolve(), file.as_posix() if name in taken else name)
            taken.add(name)
    if not found:
        raise InputError(
            f"FILES has no files to read ({listed(paths)}). Choose files, a folder or an archive."
        )
    return found


def contents(files: dict[Path, str], progress: Progress) -> Iterator[File]:
    """Every plain file or workbook, one at a time. A file that cannot be had comes with its problem."""
    sizes = [max(path.stat().st_size, 1) if path.is_file() else 1 for path in files]
    done = 0
    total = sum(sizes)
    for (path, name), size in zip(files.items(), sizes):
        share = Stage(progress, done / total, (done + size) / total)
        share.advance(0.0)
        done += size
        try:
            file = _loaded(path, size, File(name, share))
        except (OSError, InputError) as error:
            yield File(name, share, problem=_problem(error))
        else:
            yield from _Archive().unpacked(file)


def _loaded(path: Path, size: int, file: File) -> File:
    with path.open("rb", buffering=0) as stream:
        start = stream.read(SIGNATURE_BYTES)
        if is_netcdf(start):
            return replace(file, content=start, path=path)
        refuse_grib(start)
        _check_size(size, MAX_FILE_BYTES)
        stream.seek(0)
        return replace(file, content=stream.readall())


def _files_at(path: Path, progress: Progress) -> list[tuple[Path, str]]:
    if path.is_file():
        return [(path, path.name)]
    if path.is_dir():
        inside = {}
        for file in path.rglob("*"):
            progress.advance(0.0)
            if file.is_file():
                inside[file.relative_to(path).as_posix()] = file
        return [(inside[name], name) for name in _wanted(sorted(inside), progress)]
    matches = sorted(path.parent.glob(re.sub(r"\*+", "*", path.name))) if {"*", "?"} & set(path.name) else []
    if not matches:
        raise InputError(f'FILES has "{path}", which does not exist. Check the path.')
    return [(file, file.name) for file in matches if file.is_file()]


def _wanted(names: list[str], progress: Progress) -> list[str]:
    hidden = (".", "~$", "__MACOSX", "Metadaten_")
    shown = [
        name
        for name in names
        if re.search("Metadaten_(Geographie|Geraete_Windgeschwindigkeit)", name)
        or not any(part.startswith(hidden) and part != ".." for part in PurePosixPath(name).parts)
    ]
    others = [name for name in shown if _OTHER_KINDS.fullmatch(PurePosixPath(name).suffix.lower())]
    if others:
        progress.info(f"Passed over {counted(len(others), 'file')} of other kinds: {listed(others)}.")
    return sorted(set(shown) - set(others))


def _check_size(size: int, limit: int) -> None:
    if size > limit:
        raise InputError(
            f"It holds more than {limit / 1e9:g} GB, which is the limit. Split it, "
            "or leave out what is not wind. NetCDF may be larger, once you have unpacked it."
        )


def _problem(error: Exception) -> str:
    if isinstance(error, InputError):
        return str(error)
    if isinstance(error, OSError) and error.strerror:
        return (
            f"It could not be opened: {error.strerror}. Close it in other programs and check its permissions."
        )
    return (
        "The archive is damaged, cut short or locked by a password. Download it again, or unpack it yourself."
    )


class _Archive:
    """Unpacks one file and the archives within it, keeping count of what they hold together."""

    def __init__(self) -> None:
        self._bytes = self._members = 0

    def unpacked(self, file: File, depth: int = 0) -> Iterator[File]:
        try:
            if depth > _MAX_DEPTH:
                raise InputError("Its archives are nested too deeply. Unpack them yourself.")
            yield from self._members_of(file, depth + 1)
        except _DAMAGE as error:
            if depth and (self._bytes > MAX_ARCHIVE_BYTES or self._members > MAX_MEMBERS):
                raise
            yield File(file.name, file.progress, problem=_problem(error))

    def _members_of(self, file: File, depth: int) -> Iterator[File]:
        stream = io.BytesIO(file.content)
        opener = next(
            (open_ for magic, open_ in _DECOMPRESSORS.items() if file.content.startswith(magic)), None
        )
        # A gzip file ends with its size, and a bomb is told from a cut download by how well its start packs.
        if opener is gzip.open and len(zlib.decompressobj(31).decompress(file.content[:4096])) > 400_000:
            _check_size(int.from_bytes(file.content[-4:], "little"), MAX_FILE_BYTES)
        if opener is not None:
            content = self._read(opener(stream), file.progress)
            yield from self.unpacked(File(file.name, file.progress, content), depth)
        elif file.content.startswith((b"PK\x03\x04", b"PK\x05\x06")):
            with zipfile.ZipFile(stream) as zipped:
                sizes = {
                    member.filename: member.file_size for member in zipped.infolist() if not member.is_dir()
                }
                self._admit(sizes)
                yield from (
                    [file] if is_workbook(file.content) else self._each(file, sizes, zipped.open, depth)
                )
        elif file.content[257:262] == b"ustar":
            with tarfile.open(fileobj=stream, mode="r:") as tarred:
                sizes = {member.name: member.size for member in tarred if member.isfile()}
                self._admit(sizes)
                yield from self._each(file, sizes, tarred.extractfile, depth)
        else:
            yield file

    def _admit(self, sizes: dict[str, int]) -> None:
        self._members += len(sizes)
        if self._members > MAX_MEMBERS:
            raise InputError(f"It holds more than {MAX_MEMBERS:,} files, which is the limit. Split it.")
        _check_size(max(sizes.values(), default=0), MAX_FILE_BYTES)
        _check_size(self._bytes + sum(sizes.values()), MAX_ARCHIVE_BYTES)

    def _each(self, archive: File, sizes: dict[str, int], open_member: Any, depth: int) -> Iterator[File]:
        names = _wanted(list(sizes), archive.progress)
        if not names:
            raise InputError("The archive holds no tables. Choose another file.")
        for index, name in enumerate(names):
            share = Stage(archive.progress, index / len(names), (index + 1) / len(names))
            try:
                member = File(f"{archive.name}/{name}", share, self._read(open_member(name), share))
            except InputError:
                raise
            except _DAMAGE as error:
                member = File(f"{archive.name}/{name}", share, problem=_problem(error))
            yield from self.unpacked(member, depth)

    def _read(self, stream: Any, progress: Progress) -> bytes:
        content = io.BytesIO()
        with stream:
            while block := stream.read(_BLOCK):
                progress.advance(0.0)
                self._bytes += content.write(block)
                _check_size(content.tell(), MAX_FILE_BYTES)
                _check_size(self._bytes, MAX_ARCHIVE_BYTES)
        return content.getvalue()
