"""Headings of several words, such as `from_warehouse` and `daily_capacity`, as patterns.

Each is matched against a heading's words, in lower case and with single spaces between them.
"""

_PERIOD = "daily|weekly|monthly|quarterly|annual|yearly"
_SITE = (
    "plant|factory|mill|supplier|source|origin|warehouse|wh|depot|dc|hub|site|facility|node|"
    "location|customer|client|store|shop|market|destination|retailer|region|city"
)
_DEPOT = "warehouse|depot|dc|hub|facility|terminal|cross ?dock|distribution cent(?:re|er)"
_SOURCE = "mine|farm|refinery|vendor|producer"
_SINK = "shop|outlet|branch|region|zone|area"
_CODE = rf"(?:{_SITE}) (?:id|code|no|number)|id"
_AMOUNT = "qty|quantity|units?|volume|amount|tons|tonnes|t|kg|pallets|cases|trucks|loads|level"
_MONEY = "usd|eur|gbp|chf|inr|dollars?|euros?"
_COST = "costs?|rates?|prices?|charges?|fees?|tariffs?"
_DISTANCE = "t?km|kms|kilomet(?:er|re)s?|mi|miles?"
# What a heading such as `origin_lat` or `to_date` says about a site, without naming it.
_ABOUT = (
    f"{_COST}|lat|latitude|lon|lng|long|longitude|x|y|date|time|type|capacity|supply|demand|"
    f"{_AMOUNT}|to|from"
)


def _among(head: str, others: str) -> str:
    """A word of `head`, with nothing but `others` around it."""
    return rf"(?:(?:{others}) )*(?:{head})(?: (?:{others}))*(?: per .+)?"


def _end(words: str) -> str:
    free = rf"(?!(?:{_ABOUT})\b)\w+"
    return rf"(?:ship |shipped )?(?:{words})(?: {free}){{0,2}}|{free} (?:{words})"


def _holding(words: str, but: str) -> str:
    return rf"(?!.*\b(?:{but})\b).*\b(?:{words})\b.*"


_QUALIFIERS = f"{_PERIOD}|{_SITE}|{_AMOUNT}|total|net"
_PLAIN = f"unit|mean|average|avg|expected|variable|var|{_MONEY}"
_CARRIAGE = "freight|shipping|shipment|transport|transportation|haulage|delivery|lane|route|arc"
_ONCE = "fixed|opening|open|set ?up|start ?up|build|building|investment|rental|lease"
_FIXED = _among(
    rf"(?:{_ONCE})(?: \w+)? (?:{_COST})|fixed|rent|overheads?|capex|costs? (?:to open|of opening)"
    r"|costs? fixed",
    f"{_PERIOD}|{_SITE}|{_MONEY}",
)
_MAKING = (
    "production|prod|making|manufacturing|mfg|purchase|purchasing|procurement|sourcing|supply|"
    "material|processing|product|unit|variable|var"
)
_HANDLING = "handling|throughput|transs?hipment|transfer|processing|storage|unit|variable|var"
_PLACE = {
    "latitude": rf"(?:{_SITE}) (?:lat|latitude)",
    "longitude": rf"(?:{_SITE}) (?:lon|lng|long|longitude)",
}

# Only qualifiers that change no meaning are allowed, since "Demand 1" may be a site.
COMPOUNDS = {
    "routes": {
        "origin": _end("from|origin|orig|source|src") + "|tail|start(?: node| location| point)?"
        + rf"|(?:{_DEPOT}|{_SOURCE})(?: id| code| name)?",
        "destination": _end("to|destination|dest|dst|target")
        + "|head|end(?: node| location| point)?"
        + rf"|(?:{_DEPOT}|{_SINK})(?: id| code| name)?",
        "mean": _among(f"{_COST}|freight|haulage", f"{_PLAIN}|{_CARRIAGE}")
        + rf"|(?:{_MONEY}) per .+|per (?:{_DISTANCE})",
        "capacity": _among("capacity", f"{_PERIOD}|{_AMOUNT}|lane|route|arc|edge|link|max|maximum")
        + "|max(?:imum)? (?:flow|volume|units)",
        "minimum": "min(?:imum)? (?:flow|volume|units)",
    },
    "supply": {
        "origin": rf"{_CODE}|{_DEPOT}|{_SOURCE}",
        "supply": _among(
            "supply|capacity|stock|inventory|availability|available",
            f"{_QUALIFIERS}|production|available|supply|max|maximum|limit|on hand",
        )
        + rf"|(?:{_PERIOD}|max|maximum) (?:production|output)|limits?",
        "cost": _among(rf"(?:{_MAKING}|handling) (?:{_COST})|costs?", f"{_PLAIN}|{_SITE}"),
        "fixed_cost": _FIXED,
        **_PLACE,
    },
    "demand": {
        "destination": rf"{_CODE}|{_SINK}",
        "demand": _among(
            "demand|requirements?|required|needed|orders?|ordered|forecast",
            f"{_QUALIFIERS}|expected|forecast|forecasted|average|avg|mean",
        ),
        **_PLACE,
    },
    "hubs": {
        "hub": _CODE,
        "throughput": _among(
            "throughput|capacity", f"{_QUALIFIERS}|max|maximum|limit|handling|throughput"
        ),
        "cost": _among(rf"(?:{_HANDLING}) (?:{_COST})|handling|costs?", f"{_PLAIN}|{_SITE}"),
        "fixed_cost": _FIXED,
        **_PLACE,
    },
}  # fmt: skip
_NOT_QUANTITY = f"{_COST}|min|minimum|used|unused|left|met|unmet|sd|std|id|name|type|point|date"
# A last resort for a required column, in a table that is known by other evidence.
LOOSE = {
    "routes": {
        "mean": _holding(_COST, f"total|sd|std|variance|min|max|time|{_ONCE}|{_DISTANCE}"),
    },
    "supply": {"supply": _holding("supply|capacity|stock|inventory|available", _NOT_QUANTITY)},
    "demand": {"demand": _holding("demand|required|requirements?|orders?", _NOT_QUANTITY)},
    "hubs": {"throughput": _holding("throughput|capacity", _NOT_QUANTITY)},
}
PER_DISTANCE = rf"(?:.* )?(?:{_DISTANCE})(?: .*)?"
NET = (
    r"(?:net|node) (?:supply|demand|flow|inflow|outflow|balance|requirement)|balance|imbalance|net"
    r"|b|rhs|(?:supply|demand) (?:per |or |and )?(?:supply|demand)"
)
ASIDES = {
    "mode": r"(?:(?:transport|transportation|shipping|ship|shipment|freight|vehicle) )?"
    r"(?:modes?|carrier|service|contract|haulier|vehicle|method)"
    r"(?: (?:name|id|code|type|level|of transport))?",
    "distance": _among(f"distances?|dist|mileage|{_DISTANCE}", f"road|lane|route|in|{_DISTANCE}"),
    "product": r"(?:products?|sku|commodity|article)(?: (?:name|id|code|type|group|family|no))?",
    "period": r"(?:time |planning )?periods?(?: (?:name|id|no|number))?",
    "fixed_cost": rf"(?:.* )?(?:(?:{_ONCE}|activation)(?: \w+)? (?:costs?|charges?|fees?)"
    r"|costs? fixed)(?: .*)?|fixed",
    "single_source": r".*\b(?:single|sole|one) ?(?:sourc\w+|supplier)\b.*|no split\w*(?: .*)?",
}
