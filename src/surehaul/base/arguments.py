"""Checks the numbers that callers pass as arguments."""

from numbers import Real

from surehaul.base.errors import InputError


def number(value: object, name: str) -> float:
    """An argument that must be a real number, as a float."""
    if isinstance(value, bool) or not isinstance(value, Real) or value != value:
        raise InputError(f"{name} must be a number, not {value!r}")
    try:
        return float(value)
    except OverflowError:
        raise InputError(f"{name} is too large") from None


def share(value: object, name: str) -> float:
    """An argument that must lie between 0 and 1, as a float."""
    checked = number(value, name)
    if not 0 <= checked <= 1:
        raise InputError(f"{name} must be between 0 and 1, not {checked:g}")
    return checked


def whole_number(value: object, name: str, least: int, most: int = 10**9) -> int:
    """An argument that must be a whole number from `least` to `most`, as an int."""
    if not (isinstance(value, int) and not isinstance(value, bool)):
        value = number(value, name)
    if not least <= value <= most or value % 1:
        raise InputError(f"{name} must be a whole number from {least} to {most:,}, not {value}")
    return int(value)
