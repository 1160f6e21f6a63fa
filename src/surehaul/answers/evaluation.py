"""Judges any plan: the limits it breaks, its budget, what the best plan saves, and how it fares."""

import math
from collections.abc import Callable, Mapping
from dataclasses import asdict, dataclass
from fractions import Fraction
from typing import Any

import numpy as np

from surehaul.answers.resolving import solve_aside
from surehaul.answers.simulation import Scenario, simulate
from surehaul.answers.violations import Placement, Violation, place
from surehaul.base.lots import in_lots
from surehaul.base.text import money_text
from surehaul.model.plan import OPTIMAL_GAP
from surehaul.model.problem import Problem
from surehaul.model.question import Question
from surehaul.model.risk import Risk
from surehaul.results.endings import Infeasible
from surehaul.results.frontier import Frontier
from surehaul.results.plan import Plan
from surehaul.results.rows import risk_settings
from surehaul.solver.settings import Settings
from surehaul.stored.document import result_document
from surehaul.stored.options import applied_words, plan_options, read_changed
from surehaul.stored.plan_reading import PlanReader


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

    The plan is a file or data frame with origin, destination and quantity, a matrix, a `Plan`, a
    `Frontier` or a result file. `pick` chooses among several plans, counting from 1. Risk settings
    default to those that the plan records, or else to those of `solve`. `columns` to `decimal`
    are as in `read`, and apply to the plan. A path is read with the options that a JSON result
    records, such as `--allow-shortage`.
    """
    notes: tuple[str, ...] = ()
    if not isinstance(problem, Problem):
        applied = plan_options(plan)
        problem = read_changed(problem, applied)
        notes = (applied_words(applied),) if applied else ()
    given = PlanReader(problem, pick, columns, sheet, encoding, decimal).read(plan)
    usual = given.risk or Risk.at_confidence()
    settings = Risk.at_confidence(
        usual.confidence if confidence is None else confidence,
        usual.measure if risk is None else risk,
        usual.correlation if correlation is None else correlation,
    )
    placed = place(problem, given.shipments)
    used = np.flatnonzero(placed.flow)
    means, sds = problem.mean[used] * placed.flow[used], problem.sd[used] * placed.flow[used]
    mean, sd = math.fsum(means), settings.total_sd(sds)
    budget = mean + settings.multiplier * sd
    preference = float(problem.preference[used].min(initial=1.0))
    satisfaction = _satisfaction(problem, placed)
    simulation = simulate(means, sds, budget, settings, draws, seed)

    def least_budget(min_preference: float) -> Plan | None:
        level = None if satisfaction is None else float(satisfaction)
        question = Question("solve", min_preference, level)
        try:
            return solve_aside(problem, settings, question, Settings(on_compile=on_compile))
        except Infeasible:
            return None

    cheapest = best = least_budget(0.0)
    if cheapest is not None and cheapest.preference < preference:
        best = least_budget(preference)
    return Evaluation(
        risk=settings,
        violations=placed.violations,
        unpriced=placed.unpriced,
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
    )


def _satisfaction(problem: Problem, placed: Placement) -> Fraction | None:
    """None if a site's hard limit is broken. Part of a lot counts against the plan."""
    if any(violation.kind in ("over supply", "under demand") for violation in placed.violations):
        return None
    sent, received = (in_lots(side, problem.unit)[0] for side in (placed.sent, placed.received))
    net = np.ceil(np.concatenate([sent, -received])).astype(np.int64)
    return max(problem.site_limits.satisfaction(net), Fraction(0))
