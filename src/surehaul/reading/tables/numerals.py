"""Reads numbers as people write them, and refuses to guess what 1,234 means."""

import re
import unicodedata
from collections.abc import Iterable
from dataclasses import dataclass
from decimal import Decimal
from itertools import combinations
from numbers import Real
from typing import Any, NamedTuple

import numpy as np

from surehaul.base.arrays import Floats, Mask
from surehaul.base.errors import InputError
from surehaul.reading.formats.cells import PROGRAM, Cells, Money, Percentage, cell_text, quoted
from surehaul.reading.formats.number_formats import CURRENCY, SAME_CURRENCY, Look

_NUMERAL = re.compile(
    rf"(?P<sign>[-+]?) ?(?P<before>{CURRENCY})? ?(?P<inner_sign>-?)"
    r"(?P<digits>[.,]?\d(?:[\d.,' ]*[\d.,])?)(?:[eE](?P<power>[-+]?\d+))?"
    rf" ?(?P<after>%|{CURRENCY})?(?P<last_sign>-?)"
)
_WRITTEN_WITH = {
    mark: re.compile(
        rf"(?P<whole>\d*|[1-9]\d{{0,2}}(?P<gap>[{other}' ])\d{{3}}(?:(?P=gap)\d{{3}})*"
        rf"|[1-9]\d?(?:[{other}]\d\d)+[{other}]\d{{3}})(?:[{mark}](?P<fraction>\d*))?"
    )
    for mark, other in (".,", ",.")
}
_PLAIN_CHARACTERS = b"0123456789.,eE+-\n"
# A mark that cannot be a thousands separator, in a column of plain numbers.
_SURE_MARK = re.compile(r"[.,](?:(?!\d{3}$)|(?<=\d{4}.)|(?<!\d.)|(?<=^0.))", re.MULTILINE)
_MOST_WITNESSES = 5000
_DIGIT = re.compile(r"\d")
_MARK_NAMES = {".": "point", ",": "comma"}


@dataclass(frozen=True, eq=False)
class Numbers:
    values: Floats  # NaN where a cell is blank or bad
    blank: Mask
    bad: Mask  # holds something that is not a number
    percent: Mask  # was written as a percentage, and has been divided by 100
    note: str = ""  # how a separator that could mean two things was read


class Numeral(NamedTuple):
    """What one text means under each decimal mark: None where it would be malformed."""

    with_point: float | None
    with_comma: float | None
    sign: str = ""  # a currency, or %


def decimal_mark(option: str | None) -> str | None:
    """The `decimal` argument as "." or ","."""
    marks = {None: None, ".": ".", "point": ".", "dot": ".", ",": ",", "comma": ","}
    if not isinstance(option, str | None) or option not in marks:
        raise InputError(f'--decimal must be "." or "," (or point or comma), not {quoted(option)}')
    return marks[option]


def read_numbers(cells: Cells, mark: str | None, witnesses: Iterable[Cells] = ()) -> Numbers:
    """`cells` as numbers. If they leave the decimal mark open, `witnesses` may settle it."""
    nowhere = np.zeros(len(cells), bool)
    if cells.values.dtype != object:
        values = cells.values.astype(np.float64)
        return Numbers(values, np.isnan(values), nowhere, nowhere)
    listed = cells.values.tolist()
    plain = _plain_numbers(listed, mark)
    if plain is not None:
        return Numbers(plain, np.isnan(plain), nowhere, nowhere)

    numerals = _numerals(listed)
    _check_one_currency(cells, listed, numerals)
    note = ""
    if mark is None:
        mark, note = _settle_mark(cells, listed, numerals, witnesses)
    meanings = {
        text: numeral.with_point if mark == "." else numeral.with_comma
        for text, numeral in numerals.items()
    }
    values = np.array(
        [meanings[cell] if isinstance(cell, str) else _stored_number(cell) for cell in listed],
        np.float64,
    )
    blanks = {text for text in numerals if not text.strip()}
    blank = np.array([cell in blanks or cell != cell for cell in listed], bool)
    percents = {text for text, numeral in numerals.items() if numeral.sign == "%"}
    percent = np.array([cell in percents for cell in listed], bool) if percents else nowhere
    if Percentage in map(type, listed):
        percent = percent | np.array([isinstance(cell, Percentage) for cell in listed], bool)
    return Numbers(values, blank, np.isnan(values) & ~blank, percent, note)


def divided(values: Floats, divisor: float) -> Floats:
    """Division as on paper: 3.3 out of 5 is 0.66, not the 0.6599999999999999 of binary."""
    distinct, positions = np.unique(values, return_inverse=True)
    by = Decimal(repr(float(divisor)))
    return np.array([float(Decimal(repr(value)) / by) for value in distinct.tolist()])[positions]


def currency_named(word: str) -> str:
    """The currency that a code or sign stands for, or ""."""
    code = "EUR" if word.lower() in ("euro", "euros") else word.upper()
    return SAME_CURRENCY.get(code, code) if re.fullmatch(CURRENCY, code) else ""


def currency_shown(cells: Cells) -> str:
    """The currency that the first cells are written or formatted in, or ""."""
    first = cells.values[:_MOST_WITNESSES].tolist()
    return next((look.sign for look in _currencies(first, _numerals(first))), "")


def is_number(cell: Any) -> bool:
    """Whether a cell is a number under either decimal mark."""
    if isinstance(cell, str):
        if cell.replace(".", "", 1).isdecimal():
            return True
        return _DIGIT.search(cell) is not None and _numeral(cell)[:2] != (None, None)
    return _stored_number(cell) is not None and cell == cell


def shows_decimal_point(texts: list[str]) -> bool:
    """Whether one of these can be read with a decimal point only."""
    return "." in _shown_marks(_numerals(texts))


def _plain_numbers(listed: list[Any], mark: str | None) -> Floats | None:
    """The fast way, for text with nothing but digits and one unmistakable decimal mark."""
    try:
        text = "\n".join(listed)
    except TypeError:
        return np.array(listed, np.float64) if set(map(type, listed)) == {float} else None
    marks = [candidate for candidate in ".," if candidate in text]
    if not text.isascii() or text.encode().translate(None, _PLAIN_CHARACTERS) or len(marks) > 1:
        return None
    if marks and not (marks == [mark] if mark else _SURE_MARK.search(text)):
        return None
    if marks == [","]:
        pointed = text.replace(",", ".").split("\n")
        if len(pointed) > len(listed):  # a cell of several lines
            return None
        listed = pointed
    try:
        filled = listed if all(listed) else [cell or "nan" for cell in listed]
        return np.fromiter(map(float, filled), np.float64, len(filled))
    except ValueError:
        return None


def _stored_number(cell: Any) -> float | None:
    if isinstance(cell, bool) or not isinstance(cell, float | int | Decimal | Real):
        return None
    try:
        return float(cell)
    except OverflowError:
        return np.inf


def _numerals(listed: list[Any]) -> dict[str, Numeral]:
    return {cell: _numeral(cell) for cell in dict.fromkeys(listed) if isinstance(cell, str)}


def _numeral(text: str) -> Numeral:
    if not text.isascii():
        # Only full-width forms are folded: NFKC on everything would turn 10² into 102.
        text = re.sub(r"[！-～￠-￦]", lambda wide: unicodedata.normalize("NFKC", wide[0]), text)
        text = text.replace("−", "-").replace("’", "'")
    text = " ".join(text.split()).removeprefix("'")
    if text.startswith('="') and text.endswith('"'):
        text = text[2:-1]
    if text.startswith("(") and text.endswith(")"):
        text = f"-{text[1:-1].strip()}"
    parts = _NUMERAL.fullmatch(text) if len(text) <= 400 else None
    if parts is None or (parts["before"] and parts["after"]):
        return Numeral(None, None)
    sign = parts["sign"] + parts["inner_sign"] + parts["last_sign"]
    power = int(parts["power"] or 0) - 2 * (parts["after"] == "%")
    meanings: list[float | None] = []
    for pattern in _WRITTEN_WITH.values():
        digits = pattern.fullmatch(parts["digits"])
        if digits is None or len(sign) > 1 or (parts["power"] and digits["gap"]):
            meanings.append(None)
        else:
            whole = "".join(filter(str.isdecimal, digits["whole"]))
            meanings.append(float(f"{sign}0{whole}.{digits['fraction'] or 0}e{power}"))
    symbol = parts["before"] or parts["after"] or ""
    return Numeral(meanings[0], meanings[1], SAME_CURRENCY.get(symbol, symbol))


def _shown_marks(numerals: dict[str, Numeral]) -> dict[str, str]:
    """Each decimal mark that some text can only be read with, and the first such text."""
    shown: dict[str, str] = {}
    for text, (with_point, with_comma, _) in numerals.items():
        if (with_point is None) != (with_comma is None):
            shown.setdefault("." if with_comma is None else ",", text)
    return shown


def _settle_mark(
    cells: Cells, listed: list[Any], numerals: dict[str, Numeral], witnesses: Iterable[Cells]
) -> tuple[str, str]:
    """The decimal mark of a column, and a note if it made a thousands separator of the other."""
    shown = _shown_marks(numerals)
    if len(shown) == 2:
        point, comma = (
            f"{quoted(shown[m])} at {cells.place(listed.index(shown[m]))}" for m in ".,"
        )
        raise InputError(
            f"{point} has a decimal point, but {comma} has a decimal comma: write them alike"
        )
    doubtful = [
        text
        for text, (one, other, _) in numerals.items()
        if None not in (one, other) and one != other
    ]
    if not doubtful:
        return next(iter(shown), "."), ""
    if not shown:
        for witness in witnesses:
            if witness.dialect == cells.dialect:
                shown = _shown_marks(_numerals(_testimony(witness))) | shown
    with_comma = [text for text in doubtful if "," in text]
    if len(shown) == 1:
        ((mark, example),) = shown.items()
        grouped = [text for text in doubtful if mark not in text]
        if not grouped:
            return mark, ""
        value = numerals[grouped[0]][mark == ","]
        return mark, (
            f"Read {quoted(grouped[0])} as {value:.15g}, since {quoted(example)} shows a decimal "
            f"{_MARK_NAMES[mark]}."
        )
    # Programs, and files that commas separate, write decimal points unless they show otherwise.
    if not shown and not with_comma and cells.dialect in (",", PROGRAM):
        return ".", ""
    text = (with_comma or doubtful)[0]
    raise InputError(
        f"{cells.place(listed.index(text))}: {quoted(text)} is {numerals[text].with_point:.15g} "
        f"with a decimal point and {numerals[text].with_comma:.15g} with a decimal comma. "
        "Say which with --decimal point or --decimal comma"
    )


def _testimony(witness: Cells) -> list[Any]:
    """The cells that may show a decimal mark. The first few thousand are enough."""
    first = witness.values[:_MOST_WITNESSES]
    if first.dtype == object or witness.dialect == PROGRAM:
        return list(first)
    # These were text, and were parsed with a decimal point since they showed one.
    return [str(value) for value in first[first != np.rint(first)].tolist()]


def _currencies(listed: list[Any], numerals: dict[str, Numeral]) -> dict[Look, int]:
    """Each currency that a cell is written or formatted in, and the first such cell."""
    written = {text: Look(n.sign) for text, n in numerals.items() if n.sign not in ("", "%")}
    firsts: dict[Look, int] = {}
    for row, cell in enumerate(listed) if written or Money in map(type, listed) else ():
        if look := cell.look if isinstance(cell, Money) else written.get(cell):
            firsts.setdefault(look, row)
    return firsts


def _check_one_currency(cells: Cells, listed: list[Any], numerals: dict[str, Numeral]) -> None:
    def shown(row: int) -> str:
        cell = listed[row]
        if not isinstance(cell, Money):
            return quoted(cell)
        sign, country = cell.look
        text = quoted(f"{sign}{' ' * sign.isalpha()}{cell_text(cell)}")
        return f"{text} ({country})" if country else text

    for (one, first), (other, second) in combinations(_currencies(listed, numerals).items(), 2):
        # A bare $ may be any country's dollar.
        if one.sign != other.sign or (one.country and other.country):
            raise InputError(
                f"{cells.place(second)}: {shown(second)} is in another currency than "
                f"{shown(first)} at {cells.place(first)}: convert them to one"
            )
