"""Puts together the way to solve a level that a problem, a question and the settings call for."""

import math
from functools import cache, partial

from surehaul.base.errors import InputError
from surehaul.model.gates import has_choice
from surehaul.model.problem import Problem
from surehaul.model.question import Question
from surehaul.model.risk import Risk
from surehaul.solver import procedures
from surehaul.solver.level import LevelSolver, Procedure, RiskSolver, solve_level
from surehaul.solver.likeliest import solve_within
from surehaul.solver.opening.chooser import SiteChooser
from surehaul.solver.opening.relaxation import load_opening
from surehaul.solver.search import search_exactly
from surehaul.solver.settings import Settings
from surehaul.solver.tidy import fewest_of_ties, has_linear_costs, load_tidying, tidied
from surehaul.solver.ties import most_preferred
from surehaul.solver.warm_flow import load_kernel

_PROCEDURES: dict[str, Procedure] = {
    "exact": search_exactly,
    "bisection": procedures.bisect,
    "vertices": procedures.enumerate_vertices,
}


class Method:
    def __init__(
        self,
        problem: Problem,
        risk: Risk,
        question: Question,
        settings: Settings,
        procedure: Procedure | None,
    ) -> None:
        self.problem, self.risk, self.question, self.settings = problem, risk, question, settings
        self._procedure = procedure or _PROCEDURES[settings.method]
        self._is_ours = self._procedure is search_exactly
        self.chooses = has_choice(problem.graph)
        if question.budget is not None and risk.measure == "cvar":
            raise InputError("a given budget has a chance, not a cvar: use the risk normal or any")
        if self.chooses and not self._is_ours:
            raise InputError(
                "the paper's procedures do not choose sites: fixed costs and a limit on open sites "
                "need the method exact"
            )
        self._merges = self._is_ours and has_linear_costs(problem.sd, risk)

    def load(self) -> None:
        """Load, or else compile, just the loops that will be needed."""
        on_compile = self.settings.on_compile and cache(self.settings.on_compile)
        load_kernel(on_compile)
        if self.chooses:
            load_opening(on_compile)
        if self._merges or self.question.tidy:
            load_tidying(on_compile, prunes=bool(self.question.tidy))

    def solver(self) -> tuple[LevelSolver, SiteChooser | None]:
        """For one thread."""
        question, settings = self.question, self.settings
        at_risk: RiskSolver = partial(solve_level, procedure=self._procedure)
        chooser = None
        if self.chooses:
            minutes = settings.work if settings.time_limit is None else math.inf
            sweeps = question.kind == "frontier"
            chooser = SiteChooser(self.problem, minutes, settings.certificate, sweeps)
            at_risk = chooser.solve
        solve: LevelSolver = lambda flow: at_risk(flow, self.risk)  # noqa: E731
        if question.budget is not None:
            solve = partial(solve_within, risk=self.risk, solve=at_risk, budget=question.budget)
        elif question.kind == "solve" and self._is_ours:
            solve = partial(most_preferred, solve=solve)
        if self._merges:
            solve = partial(fewest_of_ties, solve=solve)
        if question.tidy is not None:
            solve = partial(tidied, solve=solve, share=question.tidy)
        return solve, chooser
