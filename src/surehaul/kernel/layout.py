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
# Guesses leave routes this many times dearer than an ordinary one to the exact steps.
DEAREST = 1e6
NO_ARC = -1

ARC = np.dtype(
    [
        ("tail", "u4"),
        ("head", "u4"),
        ("flow", "i8"),  # from 0 to room
        ("room", "i8"),
        ("linear", "f8"),  # at the current weight, flow f costs linear * f + curve * f**2
        ("curve", "f8"),
        ("fluid", "f8"),  # its flow while that need not be whole
        ("route", "u8"),
        ("variance", "f8"),
    ],
    align=True,
)
NODE = np.dtype(
    [
        ("slack", "i8"),  # target less net outflow; negative is a deficit
        ("distance", "f8"),
        ("seen", "i8"),  # the last search that reached it
        ("finished", "i8"),  # the last that found its final distance
        ("used", "i8"),  # the last that sent something by `via`
        ("via", "u4"),  # the arc by which it did
        ("position", "i4"),  # in the heap
        ("first", "u4"),  # the arcs that enter it, in `arcs`
        ("last", "u4"),
        ("last_near", "u4"),  # where those in focus end
        ("first_out", "u4"),  # the arcs in focus that leave it, in `outgoing`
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
# A node in the simplex method's tree, with the link to its parent.
BRANCH = np.dtype(
    [
        ("price", "f8"),  # up to date only if it has children, like `depth`
        ("rise", "f8"),  # from its parent's price
        ("parent", "u4"),
        ("depth", "i4"),
        ("child", "u4"),  # its children that have children, in a list; the tree's length ends it
        ("next", "u4"),
        ("previous", "u4"),
        ("children", "u4"),
        ("up", "i8"),  # how much more the link can carry to the parent
        ("down", "i8"),  # and from it
        ("curve", "f8"),
        ("centre", "f8"),  # its price when the method began
        ("arc", "i4"),  # -1 for a link to the root
        ("route", "u4"),  # the arc's, which outlasts regrouping
    ]
)
# A node's most promising routes, and their offer and length.
PICK = np.dtype(
    [("length", "f8"), ("offer", "f8"), ("first", "i4"), ("second", "i4"), ("out", "i4")],
    align=True,
)
# An arc in a stage of the prediction. It carries `conductance` times the pressure
# `price[head] - price[tail] - onset`, which counts from 0 to `span`.
PIPE = np.dtype(
    [
        ("onset", "f8"),
        ("conductance", "f8"),
        ("span", "f8"),
        ("fluid", "f8"),
        ("tail", "u4"),
        ("head", "u4"),
    ]
)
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
        ("near", "i8"),  # -1 if outdated
        ("links", "i8"),
        ("used", "i8"),
        ("searches", "i8"),
        ("done", "i8"),  # how many nodes the last search finished
        ("floored", "i8"),  # the site whose price the last search took to 0, or -1
        ("cut", "i8"),  # after BLOCKED: the nodes with this `blocked` mark cannot be served
        ("flooded", "i8"),  # or, if this is 1, cannot pass on what they must take
        ("cramped", "i8"),  # 1 if a route found no place among the arcs
        ("least_tier", "f8"),  # routes of a lower tier are closed
        ("weight", "f8"),
        ("ordinary", "f8"),  # the cost of an ordinary route; 0 forbids all guessing
        ("premium", "f8"),  # of the simplex method; 0 if its tree no longer fits the arcs
        ("solved_weight", "f8"),  # of the last solve
        ("scale", "f8"),  # of the last prediction's moves; 0 if its links no longer fit
        ("leeway", "f8"),  # how far prices are likely to move before the level is solved
        ("cold", "i8"),  # 1 if the prices are worth nothing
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
    spare: Records  # as long as `arcs`, to sort into
    outgoing: NDArray[np.uint32]  # the numbers of the arcs in focus, grouped by tail
    price: NDArray[np.float64]  # negative only at a hub
    stop: NDArray[np.uint8]  # set by another thread; steps then quit, and the list needs regrouping


class Pricing(NamedTuple):
    """Workspace for choosing candidates."""

    listed: NDArray[np.bool_]  # for each route, whether it is among the arcs
    ceiling: NDArray[np.float64]  # for each node, the dearest offer to list
    near: NDArray[np.uint32]  # the open routes whose cost + old_price[tail] <= old_ceiling[head]
    old_price: NDArray[np.float64]
    old_ceiling: NDArray[np.float64]
    picks: Records


class Newton(NamedTuple):
    """Workspace for the prediction."""

    unknowns: Records
    links: Records
    pipes: Records  # one for each arc


class Queue(NamedTuple):
    """Workspace for a search."""

    heap: Records
    done: NDArray[np.uint32]  # the nodes whose distance is final, nearest first


class Shipping(NamedTuple):
    """The arcs that carry flow above their minimum after a solve."""

    routes: NDArray[np.int32]
    flows: NDArray[np.int64]


class Workspace(NamedTuple):
    graph: Graph
    pricing: Pricing
    newton: Newton
    queue: Queue
    tree: Records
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
            np.empty(arcs, ARC),
            np.empty(arcs, np.uint32),
            np.zeros(nodes),
            stop,
        ),
        Pricing(
            np.zeros(routes, np.bool_),
            np.zeros(nodes),
            np.empty(routes, np.uint32),
            np.empty(nodes),
            np.empty(nodes),
            np.empty(nodes, PICK),
        ),
        Newton(np.zeros(senders, UNKNOWN), np.empty(2 * arcs, LINK), np.empty(arcs, PIPE)),
        Queue(np.empty(nodes, HEAP_ENTRY), np.empty(nodes, np.uint32)),
        np.empty(nodes + 1, BRANCH),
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
