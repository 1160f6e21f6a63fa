"""The tree of a search for sites. Each node is a case: some gates decided, and a range of `s`."""

import heapq
import math
from dataclasses import dataclass, replace
from itertools import count

from surehaul.base.arrays import Floats
from surehaul.model.certificate import Branch, Cut, Floor, Leaf, Pricing, Split, Tree
from surehaul.model.gates import States

Proof = Pricing | Floor | Cut

# Once waiting cases hold this many prices, new ones are taken depth first, which adds few.
_MOST_PRICES = 60_000_000


@dataclass(eq=False, slots=True)
class Case:
    """No plan of this case has a budget, in lots, under `bound`, as `proof` shows."""

    states: States
    low: float
    high: float
    bound: float
    proof: Proof
    prices: Floats  # where its ascent starts
    # The gate that was decided last, and how far that moved it from its share in the bound.
    moved: tuple[int, float] | None = None
    parts: "tuple[Branch | Split, Case, Case] | None" = None

    def offer(self, bound: float, proof: Proof) -> None:
        if bound > self.bound:
            self.bound, self.proof = bound, proof

    def branch(self, gate: int, node: int) -> "tuple[Case, Case]":
        """The case with this gate closed, and the case with it open."""
        closed, opened = (replace(self, states=self.states.copy(), moved=None) for _ in range(2))
        closed.states[gate], opened.states[gate] = False, True
        self.parts = Branch(node), closed, opened
        return closed, opened

    def split(self, s: float) -> "tuple[Case, Case]":
        below, above = replace(self, high=s, moved=None), replace(self, low=s, moved=None)
        self.parts = Split(s), below, above
        return below, above

    def as_tree(self) -> Tree:
        steps: list[Branch | Split | Leaf] = []
        numbers: dict[Proof, int] = {}
        pending = [self]
        while pending:
            case = pending.pop()
            if case.parts:
                steps.append(case.parts[0])
                pending += case.parts[2], case.parts[1]
            else:
                steps.append(Leaf(numbers.setdefault(case.proof, len(numbers))))
        return Tree(tuple(steps), tuple(numbers))


class Waiting:
    """The cases still to be searched: lowest bound first, unless they are put `on_top`."""

    def __init__(self) -> None:
        self._heap: list[tuple[float, int, Case]] = []
        self._stack: list[Case] = []
        self._order = count()

    def __bool__(self) -> bool:
        return bool(self._heap or self._stack)

    @property
    def bound(self) -> float:
        lowest = min((case.bound for case in self._stack), default=math.inf)
        return min(lowest, self._heap[0][0]) if self._heap else lowest

    def add(self, case: Case, on_top: bool = False) -> None:
        if on_top or len(self._heap) * len(case.prices) > _MOST_PRICES:
            self._stack.append(case)
        else:
            heapq.heappush(self._heap, (case.bound, next(self._order), case))

    def pop(self) -> Case:
        return self._stack.pop() if self._stack else heapq.heappop(self._heap)[2]
