"""Invented networks, and pieces to lay them out with."""

import shlex

from surehaul import read
from surehaul.reading.formats.cells import address
from surehaul.reading.problems.reading import read_columns
from tests.reading.inputs import refusal

MILLS = {"Arden": 95, "Brill": 100, "Corby": 90}
SHOPS = {"Pike": 35, "Quay": 65, "Rook": 60, "Sway": 30}
DEPOTS = {"Hythe": 120, "Ince": 110}


def priced(origins, destinations, *rows):
    return {
        (origin, destination): cost
        for origin, row in zip(origins, rows, strict=True)
        for destination, cost in zip(destinations, row, strict=True)
    }


DIRECT = priced(MILLS, SHOPS, [5, 22, 3, 18], [11, 20, 10, 9], [18, 21, 23, 17])
INBOUND = priced(MILLS, DEPOTS, [3, 2], [4, 9], [5, 6])
OUTBOUND = priced(DEPOTS, SHOPS, [12, 8, 13, 6], [8, 10, 7, 11])
PLAN = priced(MILLS, SHOPS, [35, 0, 60, 0], [0, 65, 0, 30], [0, 0, 0, 0])


def summary(problem):
    """Only what differs from the defaults, by name."""
    p, hubs = problem, set(problem.hubs)
    routes = list(zip(*p.route_labels(list(range(len(p.mean)))).values(), strict=True))
    columns = {
        "routes": (routes, p.mean, None),
        "sd": (routes, p.sd, 0),
        "capacity": (routes, p.capacity, float("inf")),
        "supply": (p.origins, p.supply, 0),
        "demand": (p.destinations, p.demand, 0),
        "cost": (p.origins, p.supply_cost, 0),
        "fixed_cost": (p.origins, p.fixed_cost, 0),
        "throughput": (p.hubs, p.throughput, float("inf")),
        "hub_cost": (p.hubs, p.hub_cost, 0),
        "hub_fixed_cost": (p.hubs, p.hub_fixed_cost, 0),
    }
    said = {
        name: {
            key: value for key, value in zip(keys, values.tolist(), strict=True) if value != usual
        }
        for name, (keys, values, usual) in columns.items()
    }
    return {name: values for name, values in (said | {"hubs": hubs}).items() if values}


def direct(**more):
    return {"routes": DIRECT, "supply": MILLS, "demand": SHOPS} | more


def relayed(**more):
    return direct(routes=INBOUND | OUTBOUND, hubs=set(DEPOTS)) | more


def matrix(costs, corner="", right=(), below=()):
    """`right` and `below` map the labels of margins to figures by site."""
    origins, destinations = (list(dict.fromkeys(pair[end] for pair in costs)) for end in (0, 1))
    right, below = dict(right), dict(below)
    rows = [[corner, *destinations, *right]]
    for origin in origins:
        margins = [figures.get(origin, "") for figures in right.values()]
        rows.append([origin, *(costs.get((origin, d), "") for d in destinations), *margins])
    return rows + [[label, *(f.get(d, "") for d in destinations)] for label, f in below.items()]


def tableau(costs=DIRECT, corner="", **right):
    return matrix(costs, corner, {"Supply": MILLS} | right, {"Demand": SHOPS})


def listed(headings, *columns):
    """A list under headings, from mappings with the same keys."""
    keys = list(columns[0])
    rows = [[*(k if isinstance(k, tuple) else [k]), *(c.get(k, "") for c in columns)] for k in keys]
    return [headings.split(","), *rows]


def turned(rows):
    width = max(map(len, rows))
    return [
        list(line) for line in zip(*(row + [""] * (width - len(row)) for row in rows), strict=True)
    ]


def stack(*blocks):
    return [row for block in blocks for row in [*block, []]]


def put(sheet, block, top, left):
    """Write a block into a list of rows. Returns a function from its own corners to a range."""
    for down, row in enumerate(block, top):
        sheet += [[] for _ in range(down + 1 - len(sheet))]
        sheet[down] += [""] * (left + len(row) - len(sheet[down]))
        sheet[down][left : left + len(row)] = row
    height, width = len(block), max(map(len, block))

    def cells(down=0, across=0):
        return f"{address(top + down, left + across)}:{address(top + height - 1, left + width - 1)}"

    return cells


def reads(path, **options):
    """The summary of an input, which its description must repeat."""
    found = summary(read(path, **options))
    assert summary(read(path, **read_columns(path, **options).description)) == found
    return found


def hints(path, **options):
    """The keywords of each line of options that ends a refusal."""
    choices = []
    for line in refusal(path, **options).split("\n")[1:]:
        words, keywords = shlex.split(line.replace("'--routes=", "--routes '")), dict(options)
        if words == ["--no-hubs"]:
            words, keywords["hubs"] = [], False
        for flag, value in zip(words[::2], words[1::2], strict=True):
            if flag in ("--column", "--range"):
                name, _, value = value.partition("=")
                own = keywords[f"{flag[2:]}s"] = dict(keywords.get(f"{flag[2:]}s", {}))
                own[name] = [*own.get(name, []), value] if flag == "--range" else value
            elif flag == "--per-distance":
                keywords["per_distance"] = float(value)
            else:
                keywords[flag[2:]] = [*keywords.get(flag[2:], []), value]
        choices.append(keywords)
    return choices


def cautions(path, **options):
    return "\n".join(n for n in read(path, **options).notes if n.startswith("Caution: "))
