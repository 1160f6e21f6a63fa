"""What people call the tables and columns of a problem."""

import re
from collections.abc import Iterable, Mapping

from surehaul.base.errors import InputError
from surehaul.base.text import name_list
from surehaul.reading.formats.cells import quoted
from surehaul.reading.tables.compounds import ASIDES, COMPOUNDS, PER_DISTANCE
from surehaul.reading.tables.headings import Vocabulary, heading_key, heading_keys, heading_words

TABLES = ("routes", "supply", "demand")
SITE_COLUMN = {"supply": "origin", "demand": "destination"}
NAME_COLUMN = SITE_COLUMN | {"hubs": "hub"}
NAMES = NAME_COLUMN | {"nodes": "site", "figures": "site"}
TEXT_COLUMNS = (*NAMES.values(), "mode", "currency")
SPREADS = ("sd", "variance", "cv")
ROUTE_EXTRAS = (*SPREADS, "preference", "capacity", "minimum")
# The columns that a range of their own may give, and for those of sites, their table.
ROUTE_RANGES = (*ROUTE_EXTRAS, "per_distance", "distance")
SITE_RANGES = {
    **dict.fromkeys(("max_supply", "cost", "fixed_cost"), "supply"),
    "min_demand": "demand",
    "throughput": "hubs",
}


def _words(text: str) -> list[str]:
    return text.split(", ")


def _site_words(text: str, endings: str = ", s, name, site, city, location") -> list[str]:
    return [word + ending for word in _words(text) for ending in _words(endings)]


_ORIGINS = "origin, from, source, plant, factory, supplier, ship from, mill"
_DESTINATIONS = "destination, to, dest, customer, market, store, client, sink, ship to, retailer"
_EITHER = "site, name, location, city, warehouse, depot, dc, facility, node, hub, port"
_PLACE = {"latitude": ["lat"], "longitude": _words("lon, lng, long")}
_QUANTITY = _words("quantity, qty, amount, units, volume")
_ALIASES = {
    "routes": {
        "origin": [*_site_words(_ORIGINS), "factories"],
        "destination": _site_words(_DESTINATIONS),
        "mean": _words(
            "cost, costs, rate, rates, unit cost, unit costs, unit rate, mean cost, cost mean, "
            "mean rate, average cost, avg cost, average rate, avg rate, expected cost, "
            "freight cost, freight rate, shipping cost, transport cost, transportation cost"
        ),
        "sd": _words(
            "std, sigma, σ, stdev, std dev, std deviation, standard deviation, cost sd, sd cost, "
            "sd of cost, cost std, std cost, rate sd, cost std dev, cost standard deviation"
        ),
        "variance": _words("var, variances, cost variance"),
        "cv": ["coefficient of variation"],
        "preference": _words("pref, preferences, route preference, preference score, rating"),
        "capacity": _words("cap, capacities, route capacity, lane capacity, max qty, "
            "max quantity, upper limit, upper bound"),
        "minimum": _words("minimums, min qty, min quantity, minimum quantity, lower limit, "
            "lower bound"),
        "currency": _words("ccy, curr, currency code, rate currency, cost currency"),
        "mode": [],
        "per_distance": _words("rate per distance, cost per distance"),
    },
    "supply": {
        "origin": [*_site_words(_ORIGINS), "factories"],
        "supply": _words(
            "available, availability, capacity, capacities, stock, inventory, production, output, "
            "supplies, total supply, total capacity, supply quantity, supply qty, plant capacity, "
            "supply capacity, available supply, available quantity, quantity available, on hand"
        ),
        "max_supply": ["maximum supply"],
        "cost": _words("unit cost, supply cost, production cost"),
        "fixed_cost": ["fixed costs"],
        **_PLACE,
    },
    "demand": {
        "destination": _site_words(_DESTINATIONS),
        "demand": _words(
            "required, requirement, requirements, need, needs, needed, orders, demands, "
            "total demand, demand quantity, demand qty, required quantity, quantity required"
        ),
        "min_demand": ["minimum demand"],
        **_PLACE,
    },
    "hubs": {
        "hub": _words("hubs, hub name"),
        "throughput": _words("capacity, max throughput, limit"),
        "cost": _words("unit cost, hub cost, handling cost"),
        "fixed_cost": _words("fixed costs, hub fixed cost"),
        **_PLACE,
    },
}  # fmt: skip
_VAGUE = {
    "routes": {
        "origin": _site_words("warehouse, depot, dc") + _site_words(_ORIGINS, " id, code"),
        "destination": _site_words("warehouse, depot, dc, city")
        + _site_words(_DESTINATIONS, " id, code"),
        "mean": _words("price, unit price, freight, tariff, average, avg, mu, μ"),
    },
    "supply": {
        "origin": _site_words(_EITHER) + _site_words(_ORIGINS, " id, code"),
        "supply": _QUANTITY,
    },
    "demand": {
        "destination": _site_words(_EITHER) + _site_words(_DESTINATIONS, " id, code"),
        "demand": _QUANTITY,
    },
    "hubs": {"hub": _site_words(f"{_EITHER}, terminal, cross dock, distribution centre, "
        "distribution center")},
}  # fmt: skip
_REQUIRED = {
    "routes": ("origin", "destination", "mean"),
    "supply": ("origin", "supply"),
    "demand": ("destination", "demand"),
    "hubs": ("hub",),
}
# What the first release did not read, and how to say that it was left out.
LATER_COLUMNS = {
    "mode": "modes",
    "per_distance": "rates by distance",
    "cost": "supply costs",
    "fixed_cost": "fixed costs",
}
_OTHER_TABLE_NAMES = {
    "routes": _words("route, lanes, arcs, mean, cost matrix") + _ALIASES["routes"]["mean"],
    "supply": _words("supplies, origins, sources, plants, factories, suppliers"),
    "demand": _words("demands, destinations, customers, markets, stores, orders"),
    "hubs": _words("hub, transshipment, transshipment nodes, cross docks"),
    **{name: _ALIASES["routes"][name] for name in ROUTE_EXTRAS},
}
_ROLES = {
    heading_key(word): role for role, words in _OTHER_TABLE_NAMES.items() for word in (role, *words)
}
_TITLE_WORDS = {
    "sd": r"sds?|std|stdev|sigma|σ|standard deviations?",
    "variance": r"variances?",
    "preference": r"preferences?",
    "mean": r"costs?|rates?|prices?|tariffs?",
    "solution": r"shipments?|solution|solved|optimal|allocations?|decisions?|flows?|results?",
    "distance": r"distances?|mileages?|miles|kms?|kilomet(?:er|re)s",
}
_GAINS = r"profits?|revenues?|(?:gross|net|unit) margins?|contributions?|earnings|maximi[sz]\w+"
_TOTAL = re.compile(
    r"(grand|sub)?totals?(supply|demand|costs?|capacity|required|available)?"
    r"|sum|summe|gesamt|totale|totaal|totaux|Σ".casefold()
)


def role_named(name: str) -> str | None:
    """The table or matrix that a sheet, file or title of this name holds."""
    key, bare = heading_keys(name)
    return _ROLES.get(key) or _ROLES.get(bare)


def role_titled(title: str, among: Iterable[str] = _TITLE_WORDS) -> str | None:
    """The routes column, or "solution", that a title such as "Std of cost, May" announces."""
    if role_named(title) in ROUTE_EXTRAS:
        return role_named(title)
    words = title.casefold().replace("_", " ")
    return next(
        (role for role in among if re.search(rf"\b(?:{_TITLE_WORDS[role]})\b", words)), None
    )


def is_profit(text: str) -> bool:
    """Whether a title or heading announces gains, before it says anything of costs."""
    gain = re.search(rf"\b(?:{_GAINS})\b", words := heading_words(text[:200]))
    return gain is not None and not re.search(r"\b(?:costs?|minimi\w+)\b", words[: gain.start()])


def is_fixed_cost(title: str) -> bool:
    """Whether it is all that a title speaks of, which "Freight and fixed costs" is not."""
    words = heading_words(title[:200])
    alone = not re.search(r"&|\+|\b(?:and|with|problem|model|variable|example)\b", title.casefold())
    return alone and re.fullmatch(ASIDES["fixed_cost"], words) is not None


def is_total(text: str) -> bool:
    return len(text) < 30 and _TOTAL.fullmatch(heading_keys(text)[1]) is not None


def vocabularies(columns: Mapping[str, str], released: bool = False) -> dict[str, Vocabulary]:
    """Each table's vocabulary. A key of `columns` is `origin`, or `supply.origin` for one table.

    With `released`, it holds only the words that the first release knew.
    """
    names = dict.fromkeys(name for aliases in _ALIASES.values() for name in aliases)
    names |= dict.fromkeys(ASIDES)
    for key in columns:
        table, dot, name = key.rpartition(".")
        if name not in names or (dot and name not in _ALIASES.get(table, {}).keys() | ASIDES):
            raise InputError(
                f"--column: {quoted(key)} is not one of {name_list(list(names), len(names))}. "
                "The standard name comes first, as in mean=Rate"
            )
    unknown = dict.fromkeys(LATER_COLUMNS if released else (), "")
    return {
        table: Vocabulary(
            aliases,
            _REQUIRED[table],
            _VAGUE[table],
            _chosen(columns, table, aliases) | unknown,
            chosen_only=False,
            prefix="" if table == "routes" else f"{table}.",
            compounds={} if released else COMPOUNDS[table],
            stand_in=("mean", "per_distance", PER_DISTANCE)
            if table == "routes" and not released
            else None,
        )
        for table, aliases in _ALIASES.items()
    }


def asides(columns: Mapping[str, str], table: str) -> Vocabulary:
    """Columns that a table may hold besides its own, and that matter only at times."""
    chosen = _chosen(columns, table, ASIDES)
    return Vocabulary(
        dict.fromkeys(ASIDES, ()), (), {}, chosen, chosen_only=False, compounds=ASIDES
    )


def _chosen(columns: Mapping[str, str], table: str, names: Iterable[str]) -> dict[str, str]:
    return {
        name: columns[key].strip() if columns[key].strip("- ") else ""
        for name in names
        for key in (name, f"{table}.{name}")
        if key in columns
    }
