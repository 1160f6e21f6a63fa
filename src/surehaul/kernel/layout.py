"""The kernel's data. Nodes are numbered sources first, then hubs, then sinks.

No arc enters a source or leaves a sink. Sources and hubs together are the *senders*.

Route minimums are shipped beforehand: `flow`, `room` and `target` count what lies above them.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

# Compiled code reads a record's fields as attributes, which NumPy's types cannot express.
Records = Any

SOLVED, BLOCKED, STOPPED, CRAMPED = 0, 1, 2, 3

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
        ("first", "u4"),  # the arcs that enter it, in `arcs`
        ("last", "u4"),
        ("first_out", "u4"),  # those that leave it, in `outgoing`
        ("last_out", "u4"),
        ("stuck", "i8"),  # the last search that reached it and found no way out for a parcel
        ("blocked", "i8"),  # the last such search whose nodes no smaller parcel could serve
        ("target", "i8"),  # the allowance, once minimums are shipped
        ("allowance", "i8"),
        ("most", "i8"),  # what a best flow could need on any one of its arcs
        ("room", "i8"),  # of each arc that enters it, unless the arc has less
    ],
    align=True,
)
HEAP_ENTRY = np.dtype([("distance", "f8"), ("node", "u4")], align=True)
# One sender in the prediction's Newton system.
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
        ("senders", "i8"),
        ("arcs", "i8"),  # how many of each array are in use
        ("near", "i8"),
        ("links", "i8"),
        ("used", "i8"),
        ("searches", "i8"),
        ("cut", "i8"),  # after BLOCKED: the nodes with this `blocked` mark cannot be served
        ("flooded", "i8"),  # or, if this is 1, cannot pass on what they must take
        ("cramped", "i8"),  # 1 if a route found no place among the arcs
        ("least_tier", "f8"),  # routes of a lower tier are closed
        ("weight", "f8"),
        ("scale", "f8"),  # of the steps between a sink's cheapest routes; 0 forbids prediction
        ("horizon", "f8"),  # routes into hubs are listed unless they are this far from use
    ]
)


class Network(NamedTuple):
    """All routes, in any order. Read-only."""

    tail: NDArray[np.uint32]
    head: NDArray[np.uint32]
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
    price: NDArray[np.float64]  # negative only at a hub
    stop: NDArray[np.uint8]  # set by another thread; steps then quit, and the list needs regrouping


class Pricing(NamedTuple):
    """Workspace for choosing candidates."""

    listed: NDArray[np.bool_]  # for each route, whether it is among the arcs
    near: NDArray[np.uint32]  # the open routes whose cost + price[tail] is within the ceiling
    ceiling: NDArray[np.float64]  # for each node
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


def allocate(
    routes: int, nodes: int, senders: int, arcs: int, stop: NDArray[np.uint8]
) -> Workspace:
    """Room for `arcs` candidates. Pages that are never touched cost no memory."""
    return Workspace(
        Graph(
            np.zeros(1, STATE),
            np.zeros(nodes, NODE),
            np.empty(arcs, ARC),
            np.empty(arcs, np.uint32),
            np.zeros(nodes),
            stop,
        ),
        Pricing(
            np.zeros(routes, np.bool_),
            np.empty(routes, np.uint32),
            np.empty(nodes),
            np.empty(arcs, ARC),
        ),
        Newton(np.zeros(senders, UNKNOWN), np.empty(2 * arcs, LINK)),
        np.empty(nodes, HEAP_ENTRY),
        Shipping(np.empty(arcs, np.int32), np.empty(arcs, np.int64)),
    )


def enlarged(work: Workspace, arcs: int) -> Workspace:
    """A workspace in the same state, with room for `arcs` candidates. They need regrouping."""
    old, state = work.graph, work.graph.state[0]
    new = allocate(len(work.pricing.listed), len(old.nodes), state["senders"], arcs, old.stop)
    new.graph.arcs[: state["arcs"]] = old.arcs[: state["arcs"]]
    return new._replace(
        graph=new.graph._replace(state=old.state, nodes=old.nodes, price=old.price),
        pricing=new.pricing._replace(listed=work.pricing.listed),
    )
