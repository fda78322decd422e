"""Rewriting a formula's tokens so that its calls reach the add-in, and reach it with the cells unspoilt.

Names. Calc does not resolve a bare name in an .xlsx file, and saves a typed one with our service's name in
front, which Excel cannot read. A token that holds just the bare name both computes and is saved as it is.

Arguments. Calc gives an add-in 0 for an empty cell and 1 for TRUE, refuses a range with an error in it, and
copies all million rows of a whole column. So each reference is put inside a helper that takes the range
itself, and each logical expression inside another. The formula then reads `RELIAB_PT((A1); …)`.
"""

from __future__ import annotations

import re
from typing import Any, Callable, Iterator

from . import names

_PREFIX = re.compile(r"^(?:.*!)?(?:_XLUDF\.|_XLL\.|" + re.escape(names.SERVICE.upper()) + r"\.)?")
_COMPARISONS = ("=", "<>", "<", ">", "<=", ">=")
_LOGICAL_FUNCTIONS = ("TRUE", "FALSE", "AND", "OR", "NOT")
_SELECTORS = ("IF", "CHOOSE", "INDEX", "OFFSET", "INDIRECT")
SYMBOLS = ("(", ")", ";", ":", *_COMPARISONS, *_LOGICAL_FUNCTIONS, *_SELECTORS)
_REFERENCE_TYPES = ("com.sun.star.sheet.SingleReference", "com.sun.star.sheet.ComplexReference")
_DEEPEST_NAME = 16


class _Brackets:
    """What stands between a pair of brackets: a list of tokens and brackets for each argument."""

    def __init__(self, arguments: list[list[Any]]) -> None:
        self.arguments = arguments


class Linker:
    """`codes` are Calc's op-codes by symbol, `token` makes a token, and `define` gives a name's tokens."""

    def __init__(
        self,
        functions: frozenset[str],
        codes: dict[str, int],
        token: Callable[[int, Any], Any],
        define: Callable[[Any], Any],
    ) -> None:
        self._functions, self._codes, self._token, self._define = functions, codes, token, define
        self._symbols = {code: symbol for symbol, code in codes.items()}

    def link(self, tokens: Any) -> tuple[Any, ...] | None:
        """The tokens rewritten, or `None` if they call none of our functions."""
        if not any(map(self._function, tokens)):
            return None
        return tuple(self._flatten(self._link(self._parse(tokens))))

    def _symbol(self, item: Any) -> str | None:
        return None if isinstance(item, _Brackets) else self._symbols.get(item.OpCode)

    def _function(self, item: Any) -> str | None:
        if isinstance(item, _Brackets) or not isinstance(item.Data, str) or self._symbol(item) == "push":
            return None
        name = _PREFIX.sub("", item.Data.upper())
        return name if name in self._functions else None

    def _parse(self, tokens: Any) -> list[Any]:
        stack = [_Brackets([[]])]
        for token in tokens:
            symbol = self._symbol(token)
            if symbol == "(":
                stack.append(_Brackets([[]]))
                stack[-2].arguments[-1].append(stack[-1])
            elif symbol == ")" and len(stack) > 1:
                stack.pop()
            elif symbol == ";" and len(stack) > 1:
                stack[-1].arguments.append([])
            else:
                stack[-1].arguments[-1].append(token)
        return stack[0].arguments[0]

    def _flatten(self, items: list[Any]) -> Iterator[Any]:
        for item in items:
            if isinstance(item, _Brackets):
                for number, argument in enumerate(item.arguments):
                    yield self._token(self._codes[";" if number else "("], None)
                    yield from self._flatten(argument)
                yield self._token(self._codes[")"], None)
            else:
                yield item

    def _link(self, items: list[Any]) -> list[Any]:
        linked: list[Any] = []
        name, place = None, 0
        for item in items:
            if isinstance(item, _Brackets):
                item.arguments = [self._link(argument) for argument in item.arguments]
                if name:
                    linked[place] = self._token(self._codes["external"], name)
                    item.arguments = [self._guard(argument) for argument in item.arguments]
            if not self._is_space(item):
                name, place = self._function(item), len(linked)
            linked.append(item)
        return linked

    def _is_space(self, item: Any) -> bool:
        return self._symbol(item) in ("spaces", "whitespace")

    def _core(self, items: list[Any]) -> list[Any]:
        """An expression without its spaces, and without the brackets or the helper around it."""
        core = [item for item in items if not self._is_space(item)]
        if core and self._symbol(core[0]) == "external" and core[0].Data in names.HELPERS.values():
            core = core[1:]
        if len(core) == 1 and isinstance(core[0], _Brackets) and len(core[0].arguments) == 1:
            return self._core(core[0].arguments[0])
        return core

    def _guard(self, argument: list[Any]) -> list[Any]:
        """An argument inside the helper that it needs."""
        core = self._core(argument)
        helper = self._helper(core, _DEEPEST_NAME)
        if helper is not None:
            spaces = argument[:1] if self._is_space(argument[0]) and helper == names.REFERENCE else []
            return [*spaces, self._token(self._codes["external"], helper), _Brackets([core])]
        if self._called(core) in ("IF", "CHOOSE"):
            core[1].arguments[1:] = map(self._guard, core[1].arguments[1:])
        return argument

    def _called(self, core: list[Any]) -> str | None:
        return self._symbol(core[0]) if len(core) == 2 and isinstance(core[1], _Brackets) else None

    def _helper(self, core: list[Any], depth: int) -> str | None:
        """Which helper suits an expression, if it is sure to give a reference, or TRUE or FALSE."""
        symbols, called = list(map(self._symbol, core)), self._called(core)
        if called in _LOGICAL_FUNCTIONS or any(symbol in _COMPARISONS for symbol in symbols):
            return names.LOGICAL
        if symbols == ["name"] and depth:
            return self._helper(self._core(self._parse(self._define(core[0].Data))), depth - 1)
        if called == "INDEX":
            parts = [core[1].arguments[0]]
        elif ":" in symbols:
            parts = [core[: symbols.index(":")], core[symbols.index(":") + 1 :]]
        else:
            direct = symbols == ["push"] and getattr(core[0].Data, "typeName", "") in _REFERENCE_TYPES
            refers = direct or symbols == ["database"] or called in ("OFFSET", "INDIRECT")
            return names.REFERENCE if refers else None
        refers = all(self._helper(self._core(part), depth) == names.REFERENCE for part in parts)
        return names.REFERENCE if refers else None
