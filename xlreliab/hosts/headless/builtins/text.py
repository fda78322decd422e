"""Text functions that the engine lacks, or in which it writes numbers otherwise than Excel."""

import contextlib
from collections.abc import Iterator, Sequence

from xlreliab.cells.values import Cell, Grid
from xlreliab.hosts.headless.builtins.declaration import builtin, given
from xlreliab.hosts.headless.number_formats import formatted, rounded
from xlreliab.hosts.headless.operands import BAD_VALUE, ErrorValueError, Operand, to_text
from xlreliab.hosts.headless.operators import joined
from xlreliab.hosts.headless.references import parts
from xlreliab.hosts.headless.scope import Scope

_MAX_DECIMALS = 127


def _texts(scope: Scope, operands: Sequence[Operand]) -> Iterator[str]:
    for operand in operands:
        for each in parts(operand) or [operand]:
            yield from (to_text(cell) for row in scope.grid(each) for cell in row)


builtin("CONCAT", "|r")(lambda scope, *operands: joined(*_texts(scope, operands)))


@builtin("TEXTJOIN", "ar|r")
def _text_join(scope: Scope, delimiters: Grid, skip_empty: Operand, *operands: Operand) -> Cell:
    marks = list(_texts(scope, [delimiters]))
    skip = bool(scope.number(scope.grid(given(skip_empty, True))[0][0]))
    texts = [text for text in _texts(scope, operands) if text or not skip]
    return joined(*(marks[(at - 1) % len(marks)] * bool(at) + text for at, text in enumerate(texts)))


@builtin("TEXT", "vt")
def _text(scope: Scope, cell: Cell, pattern: str) -> Cell:
    value: float | str = to_text(cell)
    if not isinstance(cell, bool):
        with contextlib.suppress(ErrorValueError):
            value = scope.number(cell)
    return formatted(value, pattern, date1904=scope.context.book.date1904)


@builtin("FIXED", "n?ib")
def _fixed(_: Scope, number: float, decimals: int = 2, no_commas: bool = False) -> Cell:
    if abs(decimals := given(decimals, 2)) > _MAX_DECIMALS:
        return BAD_VALUE
    value = rounded(number, decimals)
    return format(value if value else abs(value), "f" if given(no_commas, False) else ",f")
