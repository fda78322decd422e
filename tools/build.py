"""Rebuild the committed files that come from the source: the manifest, the reference and the workbooks.

python -m tools.build            replace the stale ones
python -m tools.build --check    only list them, and exit 1 if there are any
"""

import argparse
import io
import math
import re
import sys
import zipfile
from collections.abc import Iterator
from pathlib import Path

from tools.reference import manifest, reference
from xlreliab import templates
from xlreliab.files import write_file

ROOT = Path(__file__).resolve().parent.parent
_STORED_NUMBER = re.compile(rb"(?<=[<:]v>)(-?[0-9][0-9.]*(?:[eE][-+]?[0-9]+)?)(?=</)")


def built_files() -> Iterator[tuple[Path, bytes]]:
    yield ROOT / "udf_manifest.json", manifest().encode()
    yield ROOT / "docs" / "functions.md", reference().encode()
    for name in templates.names():
        yield ROOT / "workbooks" / f"{name}.xlsx", templates.build(name)


def _same_part(first: bytes, second: bytes) -> bool:
    pieces, others = _STORED_NUMBER.split(first), _STORED_NUMBER.split(second)
    return pieces[::2] == others[::2] and all(
        math.isclose(float(one), float(other), rel_tol=1e-9, abs_tol=1e-11)
        for one, other in zip(pieces[1::2], others[1::2], strict=True)
    )


def same_workbook(first: bytes, second: bytes) -> bool:
    """Whether two packages agree, but for the last digits of stored values, which vary by processor."""
    with zipfile.ZipFile(io.BytesIO(first)) as one, zipfile.ZipFile(io.BytesIO(second)) as other:
        names = one.namelist()
        return names == other.namelist() and all(
            _same_part(one.read(name), other.read(name)) for name in names
        )


def is_current(path: Path, content: bytes) -> bool:
    if not path.exists():
        return False
    stored = path.read_bytes()
    return (
        same_workbook(stored, content)
        if path.suffix == ".xlsx"
        else stored.splitlines() == content.splitlines()
    )


def main() -> int:
    parser = argparse.ArgumentParser(description="Rebuild the manifest, the reference and the workbooks.")
    parser.add_argument("--check", action="store_true", help="change nothing; exit 1 if a file is stale")
    check = parser.parse_args().check
    files = dict(built_files())
    stale = [path for path, content in files.items() if not is_current(path, content)]
    for path in stale:
        if not check:
            path.parent.mkdir(exist_ok=True)
            write_file(path, files[path], overwrite=True)
        print(f"{path.relative_to(ROOT)}: {'stale; run python -m tools.build' if check else 'rebuilt'}")
    orphans = sorted(set(ROOT.glob("workbooks/*.xlsx")) - set(files))
    for path in orphans:
        print(f"{path.relative_to(ROOT)}: no template builds it; move or delete it")
    return int(bool(orphans) or (check and bool(stale)))


if __name__ == "__main__":
    sys.exit(main())
