"""What a number format adds to the meaning of a number: a percent sign, or a currency."""

import re
from locale import windows_locale
from typing import NamedTuple

CURRENCY = (
    r"(?:US|CA|AU|NZ|HK|MX|[ACRS])?\$|[£¥¢฿\u20a0-\u20c0]|kr\.?|zł|Kč|Ft|Rs\.?|Fr\.|"
    r"USD|EUR|GBP|CHF|JPY|CNY|RMB|INR|CAD|AUD|NZD|SEK|NOK|DKK|PLN|CZK|HUF|BRL|MXN|ZAR|SGD|HKD"
)
SAME_CURRENCY = {"USD": "$", "US$": "$", "EUR": "€", "GBP": "£", "JPY": "¥", "INR": "₹"}
BUILT_IN_FORMATS = {9: "0%", 10: "0.00%"}  # the built-in currencies are the reader's own, unnamed

_SHARED_SIGNS = ("$", "¥", "kr", "kr.")  # each stands for the money of several countries
_SHOWN_CURRENCY = re.compile(rf"(?<![^\W\d])(?:{CURRENCY})(?![^\W\d])")
_TAGGED_CURRENCY = re.compile(r"\[\$([^\]-]+)(?:-([^\]]*))?\]")
_PIECES = re.compile(r'"([^"]*)"|\\(.)|[_*].|\[[^\]]*\]|(.)')


class Look(NamedTuple):
    sign: str  # "%", or a currency
    country: str = ""  # whose dollar, yen or crown it is, if the format says


PERCENT = Look("%")


def look_of_format(code: str) -> Look | None:
    """The meaning of an Excel number format, such as `0.0%` or `[$€-407]#,##0.00`."""
    pieces = _PIECES.findall(code)
    if any(bare == "%" for _, _, bare in pieces):
        return PERCENT
    if tagged := _TAGGED_CURRENCY.search(code):
        return _currency(tagged[1].strip(), _country(tagged[2] or ""))
    return look_of_text("".join(map("".join, pieces)).replace("General", "0"))


def look_of_text(shown: str, code: str = "") -> Look | None:
    """The currency of a number as it is shown, or else that of its ISO `code`."""
    found = _SHOWN_CURRENCY.search(shown.replace("￥", "¥"))
    return _currency(found[0] if found else code, code[:2]) if found or code else None


def _currency(sign: str, country: str) -> Look:
    sign = SAME_CURRENCY.get(sign, sign).replace("￥", "¥")
    return Look(sign, country if sign in _SHARED_SIGNS else "")


def _country(locale: str) -> str:
    """Of a locale written as `1009` or `en-CA`."""
    if re.fullmatch(r"[0-9A-Fa-f]+", locale):
        locale = windows_locale.get(int(locale, 16) & 0xFFFF, "")
    found = re.search(r"[-_]([A-Z]{2})$", locale)
    return found[1] if found else ""
