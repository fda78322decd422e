"""`xlreliab template`: list the template workbooks, or write one."""

import argparse
from importlib.util import find_spec
from pathlib import Path
from typing import Any

from xlreliab.core.errors import InputError
from xlreliab.files import require_free, write_file


def register(subparsers: Any) -> None:
    parser = subparsers.add_parser(
        "template",
        help="write a template workbook, or list them",
        description="Write a template workbook with its worked example. With no name, list them.",
    )
    parser.add_argument("name", nargs="?", metavar="NAME", help="the template to write")
    parser.add_argument("-o", "--output", type=Path, metavar="FILE", help="where to write it (NAME.xlsx)")
    parser.add_argument("--force", action="store_true", help="replace the file if it exists")
    parser.set_defaults(run=run)


def run(arguments: argparse.Namespace) -> int:
    from xlreliab import templates

    if arguments.name is None:
        if arguments.output:
            raise InputError(f"name the template to write: one of {', '.join(templates.names())}")
        width = max(map(len, templates.names()))
        for name in templates.names():
            print(f"{name:{width}}  {templates.summary(name)}")
        return 0
    name = arguments.name.lower().removesuffix(".xlsx").replace("-", "_")
    summary = templates.summary(name)
    path = arguments.output or Path(f"{name}.xlsx")
    require_free(path, overwrite=arguments.force)
    if path.suffix.lower() != ".xlsx":
        raise InputError(f"a template is an .xlsx file, and Excel would not open it as {path.name}")
    can_compute = find_spec("formualizer") is not None  # it has no build for Windows on ARM
    content = templates.build(name) if can_compute else templates.formulas_only(name)
    write_file(path, content, overwrite=arguments.force)
    print(f"Wrote {path}. {summary}")
    if not can_compute:
        print("It has no stored values, since formualizer is not installed: Excel or Calc will compute them.")
    return 0
