"""The spanning tree of the network simplex method. Its root is an extra, last node of price 0.

Most sinks hang from the tree as leaves. So a node's price is read as its parent's plus its own
`rise`, and only nodes with children are linked among their siblings and kept up to date.
A pivot then costs time for the senders that it moves, however many sinks they serve.
"""

import numpy as np

from surehaul.kernel.compiling import signed, step
from surehaul.kernel.layout import NO_ARC, Records
from surehaul.kernel.weighing import marginal_cost

UNLIMITED = 2**62


@step
def tree_price(tree: Records, node: np.uint32) -> float:
    price: float = tree[tree[node].parent].price + tree[node].rise
    return price


@step
def attach(tree: Records, node: int, parent: int) -> None:
    tree[node].parent = parent
    if tree[node].children:
        _link(tree, node)
    if tree[parent].children == 0 and parent != len(tree) - 1:
        _link(tree, parent)
    tree[parent].children += 1


@step
def pivot(tree: Records, arcs: Records, number: int, start: int, end: int) -> bool:
    """Send what pays from `start` to `end` on an arc, and round through the tree, if anything does.

    If that fills a link, the arc takes its place: of several, that of the last on the way round.
    Then every node can still send something to the root, which rules out cycling. If risk ends
    the gain first, the arc replaces a much more curved link, so that the tree suits prices best.
    """
    cost, curve, room, back = 0.0, 0.0, UNLIMITED, 0
    if number != NO_ARC:
        arc = arcs[number]
        cost, curve, room, back = marginal_cost(arc), arc.curve, arc.room - arc.flow, arc.flow
        if arc.tail != start:
            cost, room, back = -cost, back, room
    _refresh(tree, start)
    _refresh(tree, end)
    # A link is named by its lower node. Flow falls to `start`, and rises from `end`.
    falling, rising, length, bend = start, end, cost, curve
    fits, full, full_rises = room, -1, False
    steepest, steep, steep_rises = 2 * curve, -1, False
    while falling != rising:
        rises = tree[falling].depth < tree[rising].depth
        node = rising if rises else falling
        branch = tree[node]
        if rises:
            rising, length = signed(branch.parent), length - branch.rise
            if branch.up <= fits:
                fits, full, full_rises = branch.up, node, True
        else:
            falling, length = signed(branch.parent), length + branch.rise
            if branch.down < fits:
                fits, full, full_rises = branch.down, node, False
        bend += branch.curve
        if branch.curve > steepest:
            steepest, steep, steep_rises = branch.curve, node, rises
    if length + (bend if steep < 0 else 0.0) >= 0:
        return False
    amount = fits
    if -length < 2 * bend * fits:
        amount, full, full_rises = round(-length / (2 * bend)), steep, steep_rises
    if amount:
        _send(tree, start, rising, -amount)
        _send(tree, end, rising, amount)
    cost, room, back = cost + 2 * curve * amount, room - amount, back + amount
    if full < 0:
        arcs[number].flow = back if arcs[number].tail == start else room
    elif full_rises:
        _rehang(tree, arcs, end, start, full, number, cost, curve, back, room)
    else:
        _rehang(tree, arcs, start, end, full, number, -cost, curve, room, back)
    return True


@step
def record_flow(tree: Records, arcs: Records, node: int) -> None:
    """Copy the flow of the node's link to its arc."""
    branch = tree[node]
    if branch.arc != NO_ARC:
        arc = arcs[branch.arc]
        arc.flow, branch.route = branch.down if arc.tail == node else branch.up, arc.route


@step
def read_arc(tree: Records, arcs: Records, node: int, number: int) -> None:
    """Make this arc the node's link to its parent, at its present flow."""
    branch, arc = tree[node], arcs[number]
    branch.arc, branch.rise, branch.curve = number, marginal_cost(arc), arc.curve
    branch.up, branch.down = arc.flow, arc.room - arc.flow
    if arc.tail == node:
        branch.rise, branch.up, branch.down = -branch.rise, branch.down, branch.up


@step
def reprice(tree: Records, top: int) -> None:
    """Bring the prices and depths under `top` up to date."""
    node = top
    while True:
        if tree[node].child != len(tree):
            node = signed(tree[node].child)
        else:
            while node != top and tree[node].next == len(tree):
                node = signed(tree[node].parent)
            if node == top:
                return
            node = signed(tree[node].next)
        _refresh(tree, node)


@step
def _refresh(tree: Records, node: int) -> None:
    branch = tree[node]
    parent = tree[branch.parent]
    branch.price, branch.depth = parent.price + branch.rise, parent.depth + (node != len(tree) - 1)


@step
def _send(tree: Records, node: int, apex: int, upward: int) -> None:
    while node != apex:
        branch = tree[node]
        branch.up, branch.down = branch.up - upward, branch.down + upward
        branch.rise -= 2 * branch.curve * upward
        node = signed(branch.parent)


@step
def _rehang(
    tree: Records,
    arcs: Records,
    top: int,
    parent: int,
    leaving: int,
    number: int,
    rise: float,
    curve: float,
    up: int,
    down: int,
) -> None:
    """Cut the link above `leaving`, and hang that subtree by `top` from `parent`, on a new link."""
    record_flow(tree, arcs, leaving)
    node = top
    while True:
        branch = tree[node]
        above = signed(branch.parent)
        _detach(tree, node)
        attach(tree, node, parent)
        branch.arc, number = number, signed(branch.arc)
        branch.rise, branch.curve, rise, curve = rise, curve, -branch.rise, branch.curve
        branch.up, branch.down, up, down = up, down, branch.down, branch.up
        if node == leaving:
            break
        node, parent = above, node
    _refresh(tree, top)
    reprice(tree, top)


@step
def _detach(tree: Records, node: int) -> None:
    parent = signed(tree[node].parent)
    if tree[node].children:
        _unlink(tree, node)
    tree[parent].children -= 1
    if tree[parent].children == 0 and parent != len(tree) - 1:
        _unlink(tree, parent)


@step
def _link(tree: Records, node: int) -> None:
    branch = tree[node]
    parent = tree[branch.parent]
    branch.next, branch.previous = parent.child, len(tree)
    if parent.child != len(tree):
        tree[parent.child].previous = node
    parent.child = node


@step
def _unlink(tree: Records, node: int) -> None:
    branch = tree[node]
    if branch.previous == len(tree):
        tree[branch.parent].child = branch.next
    else:
        tree[branch.previous].next = branch.next
    if branch.next != len(tree):
        tree[branch.next].previous = branch.previous
