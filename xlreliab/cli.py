"""The `xlreliab` command."""

import argparse
import importlib
import io
import sys
from collections.abc import Sequence

from xlreliab._version import __version__
from xlreliab.core.errors import ReliabilityError

COMMANDS = ("analyze", "recalc", "template", "addins")


def main(argv: Sequence[str] | None = None) -> int:
    """Run one subcommand. A refusal is one line on standard error, and exit status 2."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")  # a legacy console must not crash on Cyrillic
    parser = argparse.ArgumentParser(
        prog="xlreliab", description="Reliability engineering as worksheet functions."
    )
    parser.add_argument("--version", action="version", version=f"xlreliab {__version__}")
    subparsers = parser.add_subparsers(title="commands", metavar="COMMAND", required=True)
    for name in COMMANDS:
        importlib.import_module(f"xlreliab.commands.{name}").register(subparsers)
    arguments = parser.parse_args(argv)
    try:
        return arguments.run(arguments)
    except (ReliabilityError, OSError) as error:
        print(f"xlreliab: {error}", file=sys.stderr)
        return 2
    except KeyboardInterrupt:
        return 130
