"""Turns the text of a formula into a tree, with openpyxl's tokenizer."""

from functools import lru_cache
from typing import Any, NamedTuple

from openpyxl.formula.tokenizer import Token, Tokenizer, TokenizerError

MOST_CHARACTERS = 8_192  # as in Excel
MOST_NESTING = 64

_COMPARISONS = ("=", "<>", "<", ">", "<=", ">=")
_RANKS = {",": 0, **dict.fromkeys(_COMPARISONS, 1), "&": 2, "+": 3, "-": 3, "*": 4, "/": 4, "^": 5}
_SIGN_RANK = 6


class Unreadable(Exception):
    """Why a formula cannot be followed, worded to come after "its formula"."""


class SheetError(Unreadable):
    """What Excel would show as an error value, and IFERROR would catch."""


class Reference(NamedTuple):
    text: str  # cells, a name, or a part of a table


class Call(NamedTuple):
    name: str  # of a function or an operator. "{" is an array, and ";" one of its rows
    arguments: list["Tree"]


Tree = Reference | Call | float | str | bool | None


@lru_cache(maxsize=1024)
def mentions(text: str) -> tuple[list[str], list[str]]:
    """The references and the functions in a formula."""
    tokens = _tokens(text)
    return (
        [token.value for token in tokens if _is_reference(token)],
        [_function(t) for t in tokens if t.type == Token.FUNC and t.subtype == Token.OPEN],
    )


@lru_cache(maxsize=1024)
def parse(text: str) -> Tree:
    parser = _Parser(_tokens(text))
    tree = parser.expression(0, 0)
    if parser.tokens:
        raise Unreadable("cannot be understood")
    return tree


def _tokens(text: str) -> list[Any]:
    if not text:
        raise Unreadable("is stored in a way that cannot be read: save the workbook as XLSX")
    if len(text) > MOST_CHARACTERS:
        raise Unreadable(f"is over the limit of {MOST_CHARACTERS:,} characters")
    try:
        tokens = Tokenizer(f"={text.removeprefix('=')}").items
    except (TokenizerError, IndexError, AssertionError):
        raise Unreadable("cannot be understood") from None
    return [token for token in tokens if token.type != Token.WSPACE]


def _is_reference(token: Any) -> bool:
    # The tokenizer takes names such as "inf" for numbers.
    named = token.subtype == Token.NUMBER and token.value[0].isalpha()
    return bool(token.subtype == Token.RANGE or named)


def _function(token: Any) -> str:
    return str(token.value[:-1].upper().removeprefix("_XLFN.").removeprefix("COM.MICROSOFT."))


class _Parser:
    def __init__(self, tokens: list[Any]) -> None:
        self.tokens = tokens[::-1]

    def expression(self, least_rank: int, depth: int) -> Tree:
        tree = self._operand(depth)
        while self.tokens and self.tokens[-1].type in (Token.OP_IN, Token.OP_POST):
            sign = self.tokens[-1].value
            if _RANKS.get(sign, _SIGN_RANK) < least_rank:
                break
            self.tokens.pop()
            right = 100.0 if sign == "%" else self.expression(_RANKS[sign] + 1, depth + 1)
            if sign == "-":
                sign, right = "+", Call("*", [-1.0, right])
            # A long sum stays flat, so that its length is no depth.
            if sign in "+," and isinstance(tree, Call) and tree.name == sign:
                tree.arguments.append(right)
            else:
                tree, depth = Call(sign.replace("%", "/"), [tree, right]), depth + 1
            _check_depth(depth)
        return tree

    def _operand(self, depth: int) -> Tree:
        _check_depth(depth)
        token = self._next()
        if token.type == Token.OP_PRE:
            tree = self.expression(_SIGN_RANK, depth + 1)
            return Call("*", [-1.0, tree]) if token.value == "-" else tree
        if token.subtype == Token.OPEN:
            rows = self._arguments(depth + 1)
            if token.type == Token.ARRAY:
                return Call("{", [Call(";", row) for row in rows])
            return Call(_function(token), rows[0]) if token.type == Token.FUNC else rows[0][0]
        if token.type != Token.OPERAND:
            raise Unreadable("cannot be understood")
        if _is_reference(token) or token.subtype == Token.ERROR:
            return Reference(token.value)
        if token.subtype == Token.TEXT:
            return str(token.value[1:-1].replace('""', '"'))
        return bool(token.value == "TRUE") if token.subtype == Token.LOGICAL else float(token.value)

    def _arguments(self, depth: int) -> list[list[Tree]]:
        """All up to the closing bracket. Only an array has more than one row."""
        rows: list[list[Tree]] = [[]]
        while True:
            left_out = self.tokens and self.tokens[-1].subtype in (Token.CLOSE, Token.ARG)
            rows[-1].append(None if left_out else self.expression(0, depth))
            token = self._next()
            if token.subtype == Token.CLOSE:
                return rows
            if token.type != Token.SEP:
                raise Unreadable("cannot be understood")
            if token.subtype == Token.ROW:
                rows.append([])

    def _next(self) -> Any:
        if not self.tokens:
            raise Unreadable("cannot be understood")
        return self.tokens.pop()


def _check_depth(depth: int) -> None:
    if depth > MOST_NESTING:
        raise Unreadable(f"is nested deeper than the limit of {MOST_NESTING}")
