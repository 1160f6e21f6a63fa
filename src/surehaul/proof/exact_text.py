"""Figures for a verdict: exact, or rounded to the side on which the sentence stays true."""

from decimal import ROUND_CEILING, ROUND_FLOOR, Context, Decimal
from fractions import Fraction

from surehaul.base.lots import exact


def number_text(value: float) -> str:
    """The shortest decimal that reads back as this double."""
    return f"{float(value):,}".removesuffix(".0")


def fraction_text(value: Fraction) -> str:
    """A decimal if a short one is exact, and otherwise as in "5/6"."""
    return number_text(float(value)) if exact(float(value)) == value else str(value)


def rounded_up(value: float, digits: int) -> str:
    context = Context(digits, ROUND_CEILING)
    return number_text(float(context.create_decimal(repr(float(value)))))


def money_rounded_down(value: float) -> str:
    digits = max(Decimal(value).adjusted() + 3, 6) if value < 1e13 else 15
    return number_text(float(Context(digits, ROUND_FLOOR).create_decimal(repr(float(value)))))
