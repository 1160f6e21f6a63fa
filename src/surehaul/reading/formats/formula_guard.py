"""How a CSV file tells a spreadsheet that a cell such as `=1+1` is text."""

import re

# Apostrophes are part of the pattern so that `unguarded` can undo `guarded` for every text.
_FORMULA = re.compile(r"'*(?:\s*[=+\-@]|[\t\r])")
_TEXT_FORMULA = re.compile(r'="([^"]*)"')


def guarded(text: str) -> str:
    """`text`, behind an apostrophe if a spreadsheet would take it for a formula."""
    return f"'{text}" if _FORMULA.match(text) else text


def unguarded(text: str) -> str:
    """The inverse of `guarded`, for reading back what was written here."""
    return text[1:] if text.startswith("'") and _FORMULA.match(text) else text


def as_meant(text: str) -> str:
    """`text` without its guard: an apostrophe, or the `="007"` that other programs write."""
    formula = _TEXT_FORMULA.fullmatch(text)
    return formula[1].strip() if formula else unguarded(text)
