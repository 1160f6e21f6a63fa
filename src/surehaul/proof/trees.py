"""Checks a floor or a cut that rests on a tree of choices of sites.

Each step parts a case in two: by a gate, which a plan either leaves closed or pays for, or by its
`s`. So the leaves of a whole tree cover every plan, and each leaf needs a proof:

- A floor or a cut of the network without the leaf's closed gates. A floor gains the fixed costs of
  its open gates.
- A line bound, as in `facts`, whose terms are grouped by gate. A closed gate sends nothing, so its
  terms drop out. An open one adds its fixed cost to them. Undecided gates go whichever way gives
  the least, among the choices that have enough supply, or that open no more than are allowed.
  If no choice does both, the leaf has no plan.

Under a cut every cost counts as 0, and a bound above 0 then shows that the leaf has no plan.
"""

import math
from collections.abc import Iterator
from fractions import Fraction
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from surehaul.base.arrays import Ints
from surehaul.base.lots import exact
from surehaul.model.certificate import Branch, Cut, Floor, Leaf, Pricing, Tree
from surehaul.model.gates import (
    CLOSED,
    OPEN,
    UNDECIDED,
    States,
    arcs_leaving,
    first_states,
    most_useful,
    senders,
    supplies_needed,
)
from surehaul.model.risk import Risk
from surehaul.proof.facts import (
    Network,
    bars_certain_plans,
    cut_fault,
    floor_fault,
    independent_problem,
    line_terms,
    priced_arcs,
)
from surehaul.proof.rounding import down, float_down, sum_down
from surehaul.proof.selection import covers_cost_at_least, few_cost_at_least

# Gates' values are counted in whole multiples of the least double, so that their sums are exact.
_SCALE = 2**1074


class _Fault(Exception):
    """Why a tree proves nothing."""


class _Case(NamedTuple):
    states: States
    low: float
    high: float


def tree_fault(network: Network, allowances: Ints, risk: Risk, fact: Floor | Cut) -> str | None:
    """Why the tree of this floor or cut does not prove it, or None if it does."""
    assert fact.tree is not None
    checker, number = _Checker(network, allowances, risk, fact), 0
    budget = Fraction(fact.budget) if isinstance(fact, Floor) else None
    try:
        for number, (case, proof) in enumerate(_leaves(network, fact.tree), 1):
            if fault := checker.leaf_fault(case, proof, budget):
                return f"leaf {number} of its tree {fault}"
    except _Fault as fault:
        return f"its tree {fault}"
    except OverflowError:
        return f"leaf {number} of its tree has numbers that are too large to check"
    return None


def tree_bars_certain_plans(
    network: Network, allowances: Ints, risk: Risk, floor: Floor, budget: float
) -> bool:
    """Whether the tree of a sound floor shows that every plan with no risk costs over `budget`."""
    assert floor.tree is not None
    checker = _Checker(network, allowances, risk, floor)
    return all(
        checker.bars_certain_plans(case, proof, budget)
        for case, proof in _leaves(network, floor.tree)
        if case.low == 0
    )


def _leaves(network: Network, tree: Tree) -> Iterator[tuple[_Case, Pricing | Floor | Cut]]:
    gates = {node: gate for gate, node in enumerate(network.graph.gates.node.tolist())}
    pending = [_Case(first_states(network.graph), 0.0, math.inf)]
    for number, step in enumerate(tree.steps, 1):
        if not pending:
            raise _Fault(f"goes on at step {number}, after its last leaf")
        case = pending.pop()
        if isinstance(step, Leaf):
            if not 0 <= step.proof < len(tree.proofs):
                raise _Fault(f"has no proof {step.proof}, which step {number} names")
            yield case, tree.proofs[step.proof]
        elif isinstance(step, Branch):
            if step.node not in gates or case.states[gates[step.node]] != UNDECIDED:
                raise _Fault(f"decides a site at step {number} that is not there to be decided")
            for state in (OPEN, CLOSED):
                pending.append(case._replace(states=case.states.copy()))
                pending[-1].states[gates[step.node]] = state
        elif case.low <= step.s <= case.high and step.s < math.inf:
            pending += case._replace(low=step.s), case._replace(high=step.s)
        else:
            raise _Fault(f"splits s outside its range at step {number}")
    if pending:
        raise _Fault("does not cover every choice of sites: it lacks a leaf")


class _Values(NamedTuple):
    """A line bound in lots: `rest + sum of open gates' values + multiplier * s - weight * s**2`."""

    rest: Fraction
    by_gate: list[int]  # times _SCALE
    multiplier: Fraction


class _Checker:
    def __init__(self, network: Network, allowances: Ints, risk: Risk, fact: Floor | Cut) -> None:
        self._network, self._allowances, self._risk = network, allowances, risk
        self._min_preference, self._has_costs = fact.min_preference, isinstance(fact, Floor)
        graph = network.graph
        self._gates, self._unit = graph.gates, exact(network.problem.unit)
        self._fixed = [Fraction(cost) * self._has_costs for cost in graph.gates.cost.tolist()]
        self._fixed_in_lots = [_scaled(cost / self._unit) for cost in self._fixed]
        self._is_open = network.open_at(fact.min_preference)
        self._most = most_useful(graph, allowances).astype(np.float64)
        # Nodes that are not gates share the last number.
        self._gate_of = np.full(graph.nodes, len(graph.gates.node))
        self._gate_of[graph.gates.node] = np.arange(len(graph.gates.node))
        self._owner = self._gate_of[senders(graph)]
        supplies, self._lacking = supplies_needed(graph, allowances, self._is_open)
        self._supplies = supplies.tolist()
        # Leaves that share a proof follow each other closely.
        self._values = lru_cache(256)(self._gate_values)
        self._at_angle = lru_cache(16)(lambda angle: independent_problem(network, risk, angle))
        self._checked: set[tuple[Floor | Cut, bytes]] = set()

    def leaf_fault(
        self, case: _Case, proof: Pricing | Floor | Cut, budget: Fraction | None
    ) -> str | None:
        """`budget` is None under a cut."""
        if isinstance(proof, Pricing):
            if fault := _form_fault(proof, case, self._network.graph.sites):
                return fault
            reaches = self._reaches(case, proof, budget)
        elif proof.tree is not None or proof.min_preference > self._min_preference:
            return "has a proof about other plans than its own"
        elif fault := self._flow_fault(case, proof):
            return f"fails: {fault}"
        elif isinstance(proof, Floor):
            reaches = budget is not None and Fraction(proof.budget) + self._paid(case) >= budget
        else:
            reaches = True
        if reaches:
            return None
        return "leaves room for a plan" + ("" if budget is None else f" under {float(budget)!r}")

    def bars_certain_plans(self, case: _Case, proof: Pricing | Floor | Cut, budget: float) -> bool:
        if isinstance(proof, Pricing):
            above = Fraction(math.nextafter(budget, math.inf))
            return self._reaches(case._replace(high=0.0), proof, above)
        left = Fraction(budget) - self._paid(case)
        if isinstance(proof, Cut) or left < Fraction(max(proof.budget, 0.0)):
            return True
        network = self._without_closed(case)
        return bars_certain_plans(network, self._allowances, self._risk, proof, -float_down(-left))

    def _paid(self, case: _Case) -> Fraction:
        return sum((self._fixed[gate] for gate in np.flatnonzero(case.states == OPEN)), Fraction())

    def _without_closed(self, case: _Case) -> Network:
        return self._network.without(arcs_leaving(self._network.graph, case.states == CLOSED))

    def _flow_fault(self, case: _Case, proof: Floor | Cut) -> str | None:
        if (key := (proof, (case.states == CLOSED).tobytes())) in self._checked:
            return None
        self._checked.add(key)
        if isinstance(proof, Cut):
            return cut_fault(self._without_closed(case), self._allowances, proof)
        return floor_fault(self._without_closed(case), self._allowances, self._risk, proof)

    def _reaches(self, case: _Case, pricing: Pricing, budget: Fraction | None) -> bool:
        rest, values, multiplier = self._values(pricing)
        if budget is None:
            amount = _scaled(-rest) + 1
        else:
            ends = [Fraction(s) for s in (case.low, case.high) if s < math.inf]
            rise = min((multiplier - Fraction(pricing.weight) * s) * s for s in ends)
            amount = -_scaled(rest + rise - budget / self._unit)
        opened, undecided = (np.flatnonzero(case.states == state) for state in (OPEN, UNDECIDED))
        amount -= sum(values[gate] for gate in opened)
        lacking = self._lacking - sum(self._supplies[gate] for gate in opened)
        free, most = [values[gate] for gate in undecided], self._gates.most
        supplies = [self._supplies[gate] for gate in undecided]
        if most is not None and (
            few_cost_at_least(free, most - len(opened), amount)
            or sum(sorted(supplies, reverse=True)[: most - len(opened)]) < lacking
        ):
            return True
        return covers_cost_at_least(free, supplies, lacking, amount)

    def _gate_values(self, pricing: Pricing) -> _Values:
        network, allowances, prices = self._network, self._allowances, pricing.prices
        cost, multiplier = self._at_angle(pricing.angle)
        cost, weight = cost * self._has_costs, pricing.weight * self._has_costs
        with np.errstate(all="ignore"):
            arcs = priced_arcs(network, allowances, cost, self._is_open, prices)
            arc_terms = line_terms(arcs._replace(hi=self._most[arcs.arcs]), weight)
            terms = np.concatenate([down(-allowances * prices[: len(allowances)]), arc_terms])
        owners = np.concatenate([self._gate_of[: len(allowances)], self._owner[arcs.arcs]])
        order = np.argsort(owners, kind="stable")
        starts = np.searchsorted(owners[order], np.arange(1, len(self._fixed) + 1))
        *sums, rest = map(sum_down, np.split(terms[order], starts))
        by_gate = [
            _scaled(total) + fixed for total, fixed in zip(sums, self._fixed_in_lots, strict=True)
        ]
        return _Values(rest, by_gate, multiplier)


def _form_fault(pricing: Pricing, case: _Case, sites: int) -> str | None:
    if not 0 <= pricing.angle <= math.pi / 2:
        return "has an angle that is not between 0 and π/2"
    if not (pricing.weight >= 0 and (pricing.prices[:sites] >= 0).all()):
        return "has a negative weight or price"
    if not np.isfinite(pricing.prices).all():
        raise OverflowError
    if pricing.weight and case.high == math.inf:
        return "has a bound that falls without limit"
    return None


def _scaled(value: Fraction) -> int:
    return value.numerator * _SCALE // value.denominator
