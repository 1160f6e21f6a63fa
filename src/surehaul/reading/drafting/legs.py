"""Several matrices or lists as the legs of one network: which go together, and which way."""

from collections.abc import Callable, Mapping, Sequence
from itertools import permutations
from typing import TypeVar

from surehaul.reading.tables.matrix import Matrix

Edges = tuple[set[str], set[str]]  # the names at either end
_Leg = TypeVar("_Leg")


def share_routes(one: Edges, other: Edges, either_way: bool = True) -> bool:
    ways = [other, other[::-1]] if either_way else [other]
    return any(one[0] & way[0] and one[1] & way[1] for way in ways)


def apart_from(
    first: _Leg, others: Sequence[_Leg], clash: Callable[[_Leg, _Leg], bool]
) -> list[_Leg]:
    """`first`, and as many of the others, in turn, as clash with none before them."""
    chosen = [first]
    for other in others:
        if other not in chosen and not any(clash(other, each) for each in chosen):
            chosen.append(other)
    return chosen


def through_network(edges: Sequence[Edges], listed: Mapping[str, set[str]]) -> list[int]:
    """Those of these upright legs that lie on a way from supply through hubs to demand."""
    ways = []
    for side, start, end in (("supply", 0, 1), ("demand", 1, 0)):
        names, found = set(listed[side]), set()
        for _ in edges:
            found = {at for at, leg in enumerate(edges) if leg[start] & names}
            names.update(*(edges[at][end] for at in found))
        ways.append(found)
    kept = sorted(ways[0] & ways[1])
    passing = any(edges[one][1] & edges[other][0] for one, other in permutations(kept, 2))
    return kept if passing else []


def directions(legs: Sequence[Matrix | Edges], listed: Mapping[str, set[str]]) -> list[int]:
    """For each matrix, 1 if its rows are origins, -1 if its columns are, and 0 if nothing says.

    Goods move towards the sites with demand, and from those with supply.
    """
    edges = [leg.keys if isinstance(leg, Matrix) else leg for leg in legs]
    steps = dict.fromkeys(listed["demand"], 0)
    for step in range(1, len(legs) + 1):
        near = set(steps)
        for pair in edges:
            for one, other in (pair, pair[::-1]):
                if one & near:
                    steps |= dict.fromkeys(other - near, step)
    votes = []
    for leg, pair in zip(legs, edges, strict=True):
        if not isinstance(leg, Matrix):
            votes.append(0)
            continue
        rows, columns = (
            (
                sum(steps.get(key, len(legs) + 1) for key in names) / len(names),
                bool(names & listed["supply"]),
            )
            for names in pair
        )
        votes.append((rows > columns) - (rows < columns))
    return votes


def flips(legs: Sequence[Matrix | Edges], votes: Sequence[int]) -> list[bool]:
    """Whether to turn each leg. One that nothing speaks for lies as the others do."""
    return [
        isinstance(leg, Matrix) and (vote or sum(votes)) < 0
        for leg, vote in zip(legs, votes, strict=True)
    ]
