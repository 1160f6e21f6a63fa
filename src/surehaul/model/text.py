"""How names and numbers read in messages."""

from collections.abc import Sequence


def printable(text: str) -> str:
    """`text` with control characters spelled out, so that it cannot drive a terminal."""
    if text.isprintable():
        return text
    return "".join(
        letter if letter.isprintable() or letter in "\xa0\u200c\u200d" else ascii(letter)[1:-1]
        for letter in text
    )


def quantity_text(value: float) -> str:
    return f"{value:,.15g}"


def money_text(value: float) -> str:
    """Two decimals, unless they would hide the figure or drown it."""
    return f"{value:,.2f}" if value == 0 or 1 <= abs(value) < 1e15 else f"{value:.6g}"


def name_list(names: Sequence[str], most: int = 8) -> str:
    """'A', 'A and B', or 'A, B and 5 more'."""
    shown = [printable(name) for name in names[:most]]
    if len(names) > most:
        shown.append(f"{len(names) - most:,} more")
    return " and ".join(filter(None, [", ".join(shown[:-1]), *shown[-1:]]))
