"""How names and numbers read in messages."""

import math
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


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def percent_text(share: float) -> str:
    """One decimal, or more where that would show a small share as none."""
    return f"{100 * share:.2g}%" if 0 < abs(share) < 0.001 else f"{share:,.1%}"


def confidence_text(confidence: float) -> str:
    """As typed, but never rounded up to certainty."""
    text = f"{100 * confidence:.6g}%"
    return "over 99.9999%" if text == "100%" else text


def gap_text(gap: float) -> str:
    """A percentage, rounded up to two digits, since it is a bound."""
    if gap <= 0:
        return "0%"
    step = 10.0 ** (math.floor(math.log10(100 * gap)) - 1)
    return f"{math.ceil(round(100 * gap / step, 9)) * step:.10f}".rstrip("0").rstrip(".") + "%"


def satisfaction_text(satisfaction: float) -> str:
    """Four digits, or more where those would show a shortage as none."""
    text = f"{satisfaction:.4g}"
    return f"{satisfaction:.15g}" if text == "1" else text


def name_list(names: Sequence[str], most: int = 8) -> str:
    """'A', 'A and B', or 'A, B and 5 more'."""
    shown = [printable(name) for name in names[:most]]
    if len(names) > most:
        shown.append(f"{len(names) - most:,} more")
    return " and ".join(filter(None, [", ".join(shown[:-1]), *shown[-1:]]))


def aligned_shares(shares: Sequence[float]) -> list[str]:
    """Shares to the same decimals: as typed where that is short, and enough to tell them apart."""
    for decimals in range(2, 18):
        rounded = [round(share, decimals) for share in shares]
        distinct = len({*rounded, 0, 1}) == len({*shares, 0, 1})
        if rounded == list(shares) or (decimals >= 4 and distinct):
            break
    return [f"{share:.{decimals}f}" for share in shares]
