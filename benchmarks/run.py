"""Runs every `case_*` function of this folder, each in a process of its own, and prints a table.

Usage: run.py QGIS_PYTHON [PART_OF_A_NAME ...]. Modules called qgis_* run in QGIS_PYTHON.
"""

from __future__ import annotations

import importlib
import json
import re
import subprocess
import sys
from dataclasses import asdict
from pathlib import Path
from typing import Any

HERE = Path(__file__).resolve().parent
MARK = "RESULT "


def run_case(module: str, case: str) -> None:
    sys.path.insert(0, str(HERE.parent / "tests" / "helpers"))
    importlib.import_module("checkout")
    for result in getattr(importlib.import_module(module), case)():
        print(MARK + json.dumps(asdict(result), default=float), flush=True)


def row(result: dict[str, Any]) -> tuple[str, bool]:
    """A line of the table, and whether the answers agree."""
    if "peer" not in result:
        verdict = "" if result["limit"] is None else f"at most {result['limit']:g}"
        missed = " MISSED" if verdict and result["value"] > result["limit"] else ""
        return (
            f"| {result['work']} | {result['value']:,.4g} {result['unit']} | | | {verdict}{missed} | |",
            True,
        )
    ratio = result["peer_seconds"] / result["our_seconds"]
    agrees = result["difference"] <= result["tolerance"]
    target = (
        ""
        if result["target"] is None
        else f"{result['target']:g} x" + (" MISSED" if ratio < result["target"] else "")
    )
    times = (
        f"{result['our_seconds']:.3g} s | {result['peer']}: {result['peer_seconds']:.3g} s | {ratio:,.1f} x"
    )
    return (
        f"| {result['work']} | {times} | {target} | "
        f"{result['difference']:.1e}{'' if agrees else ' DISAGREES'} |",
        agrees,
    )


def main(qgis_python: str, wanted: list[str]) -> int:
    print("| Work | WindKrige | Peer | Ratio | Target | Largest difference |\n|---|---|---|---|---|---|")
    sound = True
    for path in sorted(HERE.glob("*.py")):
        for case in re.findall(r"^def (case_\w+)", path.read_text(encoding="utf-8"), re.MULTILINE):
            if wanted and not any(part in f"{path.stem}.{case}" for part in wanted):
                continue
            python = qgis_python if path.stem.startswith("qgis_") else sys.executable
            done = subprocess.run(
                [python, __file__, "--case", path.stem, case], capture_output=True, text=True, check=False
            )
            if done.returncode:
                print(f"{path.stem}.{case} failed:\n{done.stderr[-2000:]}", file=sys.stderr)
            rows = [
                row(json.loads(line[len(MARK) :]))
                for line in done.stdout.splitlines()
                if line.startswith(MARK)
            ]
            print(*(text for text, _ in rows), sep="\n", flush=True)
            sound = sound and not done.returncode and all(agrees for _, agrees in rows)
    return 0 if sound else 1


if __name__ == "__main__":
    if sys.argv[1] == "--case":
        run_case(*sys.argv[2:])
    else:
        sys.exit(main(sys.argv[1], sys.argv[2:]))
