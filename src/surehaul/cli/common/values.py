"""Reads the numbers that people type after an option."""

import re
from decimal import Decimal, InvalidOperation
from typing import Literal

import typer

_GROUPED = re.compile(r"[1-9][0-9]{0,2}(,[0-9]{3})+(\.[0-9]*)?")


def parse_share(typed: str | float) -> float:
    """0.3 or 30%. A bare 30 is refused, since it could be either 30% or 3,000%."""
    value, percent = _number(typed, "0.3 or 30%")
    if value > 1 and not percent:
        raise typer.BadParameter(f"{value} is over 1: if you mean {value / 100}, write {value}%")
    return float(value)


def parse_preference(typed: str | float) -> float:
    """A share, or a bare number over 1, whose advice has to wait for --preference-scale."""
    value, percent = _number(typed, "0.3 or 30%")
    if value > 1 and percent:
        raise typer.BadParameter(f"a preference is between 0 and 1 (100%), not {typed}")
    return float(value)


def parse_number(typed: str | float) -> float:
    """1234.5, or 1,234.5 as the command prints it. Any other comma could be a decimal mark."""
    text = str(typed).strip()
    try:
        return float(text.replace(",", "") if _GROUPED.fullmatch(text) else text)
    except ValueError:
        raise typer.BadParameter(
            f"{typed!r} is not a number such as 1234.5 or 1,234.5. Use a point for decimals, "
            "commas only between thousands, and no currency or unit"
        ) from None


def parse_confidence(typed: str | float) -> float:
    """0.95, 95 or 95%."""
    value, percent = _number(typed, "0.95, 95 or 95%")
    confidence = float(value / 100 if value > 1 and not percent else value)
    if not 0.5 <= confidence < 1:
        raise typer.BadParameter(
            f"confidence must be at least 0.5 (50%) and under 1 (100%), not {str(typed).strip()}"
        )
    return confidence


def parse_levels(typed: str | int) -> str:
    """A count of satisfaction levels, or "all"."""
    text = str(typed).strip().lower()
    if text != "all" and not (text.isdecimal() and len(text) < 10 and int(text) > 0):
        raise typer.BadParameter(f"{typed!r} is neither a count, such as 5, nor 'all'")
    return text


def level_count(parsed: str) -> int | Literal["all"]:
    """What `parse_levels` accepted, as the library takes it. A Typer option has just one type."""
    return "all" if parsed == "all" else int(parsed)


def _number(typed: str | float, examples: str) -> tuple[Decimal, bool]:
    """The value, and whether it had a percent sign. Decimals keep 99.9% exactly 0.999."""
    text = str(typed).strip()
    percent = text.endswith("%")
    try:
        value = Decimal(text.removesuffix("%"))
        if not value.is_finite() or value.adjusted() > 100:
            raise InvalidOperation
    except InvalidOperation:
        raise typer.BadParameter(f"{typed!r} is not a number such as {examples}") from None
    if value < 0:
        raise typer.BadParameter(f"{text} is negative")
    return (value / 100 if percent else value), percent
