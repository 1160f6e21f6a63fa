"""Judges any plan: the limits it breaks, its budget, what the best plan saves, and how it fares."""

import math
from collections.abc import Callable, Mapping
from dataclasses import asdict, dataclass
from fractions import Fraction
from itertools import compress
from typing import Any

import numpy as np

from surehaul.answers.placement import Placement, place
from surehaul.answers.resolving import solve_aside
from surehaul.answers.simulation import Scenario, simulate
from surehaul.answers.violations import Violation, violations
from surehaul.base.lots import as_quantity
from surehaul.base.text import money_text
from surehaul.model.flows import Costs, costs_of, open_gates
from surehaul.model.plan import OPTIMAL_GAP
from surehaul.model.problem import Problem
from surehaul.model.question import Question
from surehaul.model.risk import Risk, settle_risk
from surehaul.results.endings import Infeasible, NoPlanYet
from surehaul.results.frontier import Frontier
from surehaul.results.plan import Plan
from surehaul.results.rows import record_document, risk_settings
from surehaul.solver.settings import Settings
from surehaul.stored.document import result_document
from surehaul.stored.options import applied_words, plan_options, read_changed
from surehaul.stored.plan_reading import PlanReader

_NO_COSTS = Costs(0.0, 0.0, 0.0)


@dataclass(frozen=True, eq=False, repr=False)
class Evaluation:
    """The figures leave out `unpriced`, the quantity on routes that the problem lacks."""

    risk: Risk
    violations: tuple[Violation, ...]
    unpriced: float
    mean: float
    sd: float
    budget: float
    preference: float
    satisfaction: float  # 0 if a site's hard limit is broken
    # The least budget at this plan's preference or more, and at any. Both match its satisfaction
    # or, if it breaks a site's limit, the highest attainable. None if there is no such plan.
    best: Plan | None
    cheapest: Plan | None
    simulation: tuple[Scenario, ...]
    draws: int
    seed: int
    notes: tuple[str, ...]
    costs: Costs = _NO_COSTS  # the parts of `mean`
    open_sites: tuple[str, ...] = ()  # of the sites to choose among

    @property
    def feasible(self) -> bool:
        return not self.violations

    @property
    def saving(self) -> float | None:
        """What `best` saves. Breaking limits can make it negative. None if it cannot be told."""
        return self._saving(self.best)

    @property
    def cheapest_saving(self) -> float | None:
        return self._saving(self.cheapest)

    def _saving(self, other: Plan | None) -> float | None:
        if other is None or self.unpriced:
            return None
        alike = math.isclose(self.budget, other.budget, rel_tol=OPTIMAL_GAP)
        return 0.0 if alike else self.budget - other.budget

    def to_dict(self) -> dict[str, Any]:
        """What `--json` prints."""
        figures = ("feasible", "budget", "mean", "sd", "preference", "satisfaction", "unpriced")
        return {
            "format": 1,
            **risk_settings(self.risk),
            **{name: getattr(self, name) for name in (*figures, "saving", "cheapest_saving")},
            "multiplier": self.risk.multiplier,
            "record": record_document(self.risk),
            **{f"{part}_cost": cost for part, cost in self.costs._asdict().items()},
            "open_sites": list(self.open_sites),
            "violations": [asdict(violation) for violation in self.violations],
            "draws": self.draws,
            "seed": self.seed,
            "simulation": [asdict(scenario) for scenario in self.simulation],
            **{
                name: plan and result_document(Frontier.of(plan))["plans"][0]
                for name, plan in (("best", self.best), ("cheapest", self.cheapest))
            },
        }

    def __repr__(self) -> str:
        standing = "feasible" if self.feasible else f"violations: {len(self.violations):,}"
        return f"<Evaluation: budget {money_text(self.budget)}, {standing}>"


def evaluate(
    problem: Any,
    plan: Any,
    confidence: float | None = None,
    *,
    risk: str | None = None,
    correlation: float | None = None,
    pick: int | str | None = None,
    draws: int = 20_000,
    seed: int = 0,
    columns: Mapping[str, str] | None = None,
    sheet: str | None = None,
    encoding: str | None = None,
    decimal: str | None = None,
    on_compile: Callable[[], None] | None = None,
) -> Evaluation:
    """Judge `plan` against a `Problem`, or the path of one. A broken limit is not an error.

    The plan is a file or data frame with origin, destination, quantity and perhaps mode, a matrix,
    a `Plan`, a `Frontier` or a result file. `pick` chooses among several plans, counting from 1.
    Risk settings default to those that the plan records, or else to those of `solve`, which uses
    what the problem has learnt from history. `columns` to `decimal` are as in `read`, and apply to
    the plan. A path is read with the options that a JSON result records, such as
    `--allow-shortage`.
    """
    notes: tuple[str, ...] = ()
    if not isinstance(problem, Problem):
        applied = plan_options(plan)
        problem = read_changed(problem, applied)
        notes = (applied_words(applied),) if applied else ()
    given = PlanReader(problem, pick, columns, sheet, encoding, decimal).read(plan)
    settings = _settings(problem, given.risk, confidence, risk, correlation)
    if problem.learnt and not settings.learnt and risk is None and correlation is None:
        notes += (
            f"The plan records the risk {settings.measure}, so the problem's risk table is not "
            "used. --risk history judges it by that.",
        )
    placed = place(
        problem, given.shipments, given.modes, _recorded_level(problem, given.satisfaction)
    )
    used = np.flatnonzero(placed.lots).astype(np.int32)
    is_open = open_gates(problem, used, placed.links)
    broken = violations(problem, placed, is_open)
    flow = as_quantity(placed.lots[used], problem.unit)
    means, sds = problem.mean[used] * flow, problem.sd[used] * flow
    costs = costs_of(problem, used, placed.lots[used], placed.links)
    mean, sd = sum(costs), settings.total_sd(sds)
    budget = mean + settings.multiplier * sd
    preference = float(problem.preference[used].min(initial=1.0))
    satisfaction = _satisfaction(problem, placed, broken)
    if certain := costs.site + costs.fixed:
        means, sds = np.append(means, certain), np.append(sds, 0.0)
    simulation = simulate(means, sds, budget, settings, draws, seed)

    def least_budget(min_preference: float) -> Plan | None:
        level = None if satisfaction is None else float(satisfaction)
        question = Question("solve", min_preference, level)
        try:
            found = solve_aside(problem, settings, question, Settings(on_compile=on_compile))
        except Infeasible:
            return None
        if found is None:
            raise NoPlanYet("the search for sites found no plan to compare with, within its limit")
        return found

    cheapest = best = least_budget(0.0)
    if cheapest is not None and cheapest.preference < preference:
        best = least_budget(preference)
    return Evaluation(
        risk=settings,
        violations=broken,
        unpriced=sum((stray.quantity for stray in placed.strays), 0.0),
        mean=mean,
        sd=sd,
        budget=budget,
        preference=preference,
        satisfaction=float(satisfaction or 0),
        best=best,
        cheapest=cheapest,
        simulation=simulation,
        draws=int(draws),
        seed=int(seed),
        notes=(*notes, *given.notes, *placed.notes),
        costs=costs,
        open_sites=tuple(dict.fromkeys(compress(problem.graph.gates.names, is_open))),
    )


def _settings(
    problem: Problem,
    recorded: Risk | None,
    confidence: float | None,
    measure: str | None,
    correlation: float | None,
) -> Risk:
    if recorded and not recorded.learnt and measure != "history":
        measure = recorded.measure if measure is None else measure
        correlation = recorded.correlation if correlation is None else correlation
    if confidence is None:
        confidence = (recorded or Risk.at_confidence()).confidence
    return settle_risk(problem.learnt, confidence, measure, correlation)


def _recorded_level(problem: Problem, satisfaction: float | None) -> Fraction:
    """A plan's own record tells how far its hubs served their needs from stock."""
    if satisfaction is None or not problem.hubs or problem.site_limits.rigid:
        return Fraction(1)
    from surehaul.solver.shortage import level_meant  # loads Numba

    return level_meant(problem, satisfaction)


def _satisfaction(
    problem: Problem, placed: Placement, broken: tuple[Violation, ...]
) -> Fraction | None:
    """None if a site's hard limit is broken. Part of a lot counts against the plan."""
    if any(violation.kind in ("over supply", "under demand") for violation in broken):
        return None
    net = np.ceil(np.concatenate([placed.sent, -placed.received])).astype(np.int64)
    return max(problem.site_limits.satisfaction(net), Fraction(0))
