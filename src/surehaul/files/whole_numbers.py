"""Checks arguments that count something."""

from surehaul.model.errors import InputError
from surehaul.model.risk import number


def whole_number(value: object, name: str, least: int, most: int = 10**9) -> int:
    """An argument that must be a whole number from `least` to `most`, as an int."""
    if not (isinstance(value, int) and not isinstance(value, bool)):
        value = number(value, name)
    if not least <= value <= most or value % 1:
        raise InputError(f"{name} must be a whole number from {least} to {most:,}, not {value}")
    return int(value)
