"""Splitting a stored formula into tokens, and taking add-in prefixes off its calls."""

import re
from collections.abc import Container, Iterator

_WORD = r"(?:[^\W\d]|[\\№°])[\w.\\?№°]*"
_PLACE = r"(?:'(?:[^']|'')+'|\[[^\[\]]+\][\w.]*|[\w.]+(?::[\w.]+)??|\#REF)!"
_CELL = r"\$?[A-Za-z]{1,3}\$?[0-9]{1,7}"
_AREA = rf"{_CELL}(?::{_CELL})?|\$?[A-Za-z]{{1,3}}:\$?[A-Za-z]{{1,3}}|\$?[0-9]{{1,7}}:\$?[0-9]{{1,7}}"
_BRACKETS = r"\[(?:'.|[^\[\]']|\[(?:'.|[^\[\]'])*\])*\]"
_TOKEN = re.compile(
    rf"""
      (?P<operator> <= | >= | <> | [-+*/^&=<>%:@,;(){{}}] )
    | (?P<text> "(?:[^"]|"")*" )
    | (?P<space> \s+ )
    | (?P<area> (?:{_AREA}) (?![\w.(\[!?\\]) )
    | (?P<place> {_PLACE} (?=[\w$\\\#\[]) )
    | (?P<error> \#(?:N/A|GETTING_DATA|[A-Za-z/0]+[!?]) )
    | (?P<number> (?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[Ee][-+]?[0-9]+)? )
    | (?P<call> {_WORD}\( )
    | (?P<table> (?:{_WORD})?{_BRACKETS} )
    | (?P<name> {_WORD} )
    | (?P<other> . )
    """,
    re.VERBOSE | re.DOTALL,
)


def tokens(formula: str) -> Iterator[tuple[str, str]]:
    """Each token as (kind, text); the texts join up to the formula.

    A `place` is the `Sheet!` or `[1]!` before an area, a name or a call. A `call` includes its `(`.
    """
    return ((match.lastgroup or "", match[0]) for match in _TOKEN.finditer(formula))


def bare_name(name: str, functions: Container[str]) -> str | None:
    """The one of `functions` (upper-case) that a called name means, after any dotted prefix."""
    last = name.rpartition(".")[2].upper()
    return last if last in functions else None


def strip_prefixes(formula: str, functions: Container[str]) -> str:
    """Write each call of one of `functions` bare, leaving everything else as it is.

    Applications store such calls as `[1]!F(`, `'C:\\x\\y.xlam'!F(`, `_xll.F(`, `_xludf.F(` or,
    in Calc, under the dotted name of the add-in's service.
    """
    pieces: list[str] = []
    previous = ""
    for kind, text in tokens(formula):
        if kind == "call" and (name := bare_name(text[:-1], functions)):
            if previous == "place":
                pieces.pop()
            text = f"{name}("
        pieces.append(text)
        previous = kind
    return "".join(pieces)
