"""The kernel's data. Sources are nodes 0 to m - 1, and sinks follow them.

Route minimums are shipped beforehand: `flow`, `room` and `target` count what lies above them.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

# Compiled code reads a record's fields as attributes, which NumPy's types cannot express.
Records = Any

SOLVED, BLOCKED, STOPPED = 0, 1, 2

# Lengths this small, relative to the prices at an arc's ends, are rounding noise.
NOISE = 1e-14

ARC = np.dtype(
    [
        ("tail", "u4"),
        ("head", "u4"),
        ("flow", "i8"),  # from 0 to room
        ("room", "i8"),
        ("linear", "f8"),  # at the current weight, flow f costs linear * f + curve * f**2
        ("curve", "f8"),
        ("fluid", "f8"),  # the continuous flow of the prediction
        ("centre", "f8"),  # the fluid flow of the stage before
        ("onset", "f8"),  # fluid = (price[head] - price[tail] - onset) * conductance, clamped
        ("conductance", "f8"),
        ("cost", "f8"),
        ("variance", "f8"),
        ("lower", "i8"),
        ("route", "i8"),
    ],
    align=True,
)
NODE = np.dtype(
    [
        ("slack", "i8"),  # target less net outflow; negative is a deficit
        ("distance", "f8"),
        ("seen", "i8"),  # the last search that reached it
        ("via", "u4"),  # the arc by which it did
        ("position", "i4"),  # in the heap; -1 once its distance is final
        ("first", "u4"),  # its arcs: a sink's in `arcs`, a source's in `outgoing`
        ("last", "u4"),
        ("stuck", "i8"),  # the last search that reached it and found no way out for a parcel
        ("blocked", "i8"),  # the last such search whose nodes no smaller parcel could serve
        ("target", "i8"),  # the allowance, once minimums are shipped
        ("allowance", "i8"),
        ("committed", "i8"),  # the sum of its routes' minimums
    ],
    align=True,
)
HEAP_ENTRY = np.dtype([("distance", "f8"), ("node", "u4")], align=True)
# One source in the prediction's Newton system.
UNKNOWN = np.dtype(
    [
        (name, "f8")
        for name in (
            "overload",  # fluid outflow less target: the dual's gradient
            "diagonal",
            "damping",
            "scaling",  # 1 / (diagonal + damping); 0 where the step is fixed
            "step",
            "residual",
            "direction",
            "product",
            "start",  # the price before the step
            "priced",  # the price when the stage began
        )
    ]
)
# A fluid arc strictly between its bounds, into a sink that has several. `end` closes the group.
LINK = np.dtype([("conductance", "f8"), ("share", "f8"), ("tail", "u4"), ("end", "u4")])
STATE = np.dtype(
    [
        ("sources", "i8"),
        ("arcs", "i8"),  # how many of each array are in use
        ("near", "i8"),
        ("links", "i8"),
        ("used", "i8"),
        ("searches", "i8"),
        ("cut", "i8"),  # after BLOCKED: the nodes with this `blocked` mark cannot be served
        ("least_tier", "f8"),  # routes of a lower tier are closed
        ("weight", "f8"),
        ("scale", "f8"),  # of the steps between a sink's cheapest routes; 0 forbids prediction
    ]
)


class Network(NamedTuple):
    """All routes, in any order. Read-only."""

    tail: NDArray[np.uint32]
    sink: NDArray[np.uint32]  # counted from the first sink
    cost: NDArray[np.float64]
    sd: NDArray[np.float64]
    tier: NDArray[np.float64]
    lower: NDArray[np.int64]  # empty if all are 0
    upper: NDArray[np.int64]  # empty if none is limited
    forced: NDArray[np.int64]  # the routes whose `lower` is positive


class Graph(NamedTuple):
    """The candidate arcs and the prices: what carries over from solve to solve."""

    state: Records  # one STATE
    nodes: Records
    arcs: Records  # grouped by head
    outgoing: NDArray[np.uint32]  # arc numbers, grouped by tail
    price: NDArray[np.float64]  # never negative at a source
    stop: NDArray[np.uint8]  # set by another thread; steps then quit, and the graph is spoiled


class Pricing(NamedTuple):
    """Workspace for choosing candidates."""

    listed: NDArray[np.bool_]  # for each route, whether it is among the arcs
    near: NDArray[np.uint32]  # the open routes whose cost + price[tail] is within the ceiling
    ceiling: NDArray[np.float64]  # for each sink
    spare: Records  # as long as `arcs`, to sort into


class Newton(NamedTuple):
    """Workspace for the prediction."""

    unknowns: Records
    links: Records


class Shipping(NamedTuple):
    """The arcs that carry flow above their minimum after a solve."""

    routes: NDArray[np.int32]
    flows: NDArray[np.int64]


class Workspace(NamedTuple):
    graph: Graph
    pricing: Pricing
    newton: Newton
    heap: Records
    shipping: Shipping


def allocate(routes: int, sources: int, sinks: int, stop: NDArray[np.uint8]) -> Workspace:
    """Room for every route to be a candidate. Pages that are never touched cost no memory."""
    state = np.zeros(1, STATE)
    state["sources"] = sources
    nodes = sources + sinks
    return Workspace(
        Graph(
            state,
            np.zeros(nodes, NODE),
            np.empty(routes, ARC),
            np.empty(routes, np.uint32),
            np.zeros(nodes),
            stop,
        ),
        Pricing(
            np.zeros(routes, np.bool_),
            np.empty(routes, np.uint32),
            np.empty(sinks),
            np.empty(routes, ARC),
        ),
        Newton(np.zeros(sources, UNKNOWN), np.empty(routes, LINK)),
        np.empty(nodes, HEAP_ENTRY),
        Shipping(np.empty(routes, np.int32), np.empty(routes, np.int64)),
    )
