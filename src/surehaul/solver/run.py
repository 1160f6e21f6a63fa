"""Answers one question about one problem, from the first solve to the finished result."""

import math
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from functools import partial

import numpy as np

from surehaul.base.errors import InputError
from surehaul.base.memory import room_for
from surehaul.model.certificate import Certificate, LevelProof
from surehaul.model.problem import Problem
from surehaul.model.question import Claim, Question, StopCause
from surehaul.model.risk import Risk
from surehaul.results.endings import Interrupted
from surehaul.results.frontier import Frontier
from surehaul.solver import shortage
from surehaul.solver.cuts import Bottleneck
from surehaul.solver.dominance import non_dominated
from surehaul.solver.infeasibility import Remedies, explain, find_remedies
from surehaul.solver.level import Procedure
from surehaul.solver.method import Method
from surehaul.solver.settings import Settings
from surehaul.solver.sweep import Findings, Sweeper, preference_spans
from surehaul.solver.warm_flow import Stopped, WarmFlow
from surehaul.solver.watch import watch

_FEW_ROUTES = 5000


def run(
    problem: Problem,
    risk: Risk,
    question: Question,
    settings: Settings,
    procedure: Procedure | None = None,
) -> Frontier:
    """Raises Infeasible if no plan exists, and Interrupted after Ctrl-C.

    `procedure` searches each level, in place of the one that the settings name.
    """
    with room_for(len(checked_problem(problem).mean)):
        return _finish(_Job(Method(problem, risk, question, settings, procedure)))


def _finish(job: "_Job") -> Frontier:
    settings = job.settings
    try:
        job.method.load()
        stopped = None
        if job.is_brief:
            job.work()
        else:
            stopped = watch(job.work, job.stop, settings.time_limit, job.report_progress)
        if stopped == "time limit" and settings.time_limit is None:
            stopped = "work limit"
        result = job.result(stopped)
    except KeyboardInterrupt:
        # This came outside `watch`, so no thread is at work.
        raise Interrupted(job.result("interrupt")) from None
    if stopped == "interrupt":
        raise Interrupted(result)
    if not result and not stopped:
        raise explain(result, *job.bottlenecks[0], job.remedies)
    return result


def checked_problem(problem: object) -> Problem:
    if not isinstance(problem, Problem):
        raise InputError(
            f"expected a Problem, not {type(problem).__name__}: see surehaul.read and Problem"
        )
    return problem


class _Job:
    def __init__(self, method: Method) -> None:
        problem, question, settings = method.problem, method.question, method.settings
        self.problem, self.question, self.settings = problem, question, settings
        self.method, self.risk = method, method.risk
        self.stop = np.zeros(1, np.uint8)
        threads = int(settings.threads) if question.kind == "frontier" else 1
        self.sweepers = [
            Sweeper(WarmFlow(problem, self.stop), *method.solver(), span, settings.certificate)
            for span in preference_spans(problem, threads)
        ]
        self.findings: list[Findings] = []
        # Satisfaction levels that have no plan at all.
        self.bottlenecks: list[tuple[Fraction, Bottleneck]] = []
        self.remedies, self._started = Remedies(), 0.0
        self._level_share = 0.0, 1.0  # the shares of the work before and in the current level

    @property
    def is_brief(self) -> bool:
        """One small plan takes milliseconds, and starting a thread would add a third to that."""
        return (
            self.question.kind == "solve"
            and self.settings.method == "exact"
            and self.settings.time_limit is None
            and not self.method.chooses
            and len(self.problem.mean) <= _FEW_ROUTES
        )

    def work(self) -> None:
        self._started = time.monotonic()
        question, limits = self.question, self.problem.site_limits
        if limits.rigid:
            self._search(Fraction(1))
        elif question.min_satisfaction is not None:
            self._search(shortage.level_meant(self.problem, question.min_satisfaction))
        elif (top := self._find_top()) is not None:
            self._search_up_to(top)
        if not any(findings.found for findings in self.findings):
            self.bottlenecks += [(each.level, each.lowest_bottleneck) for each in self.findings]
            self.findings.clear()
            # Infeasibility is proven by now: a stop costs only the advice.
            with suppress(Stopped):
                for remedies in find_remedies(self.sweepers[0].flow, *self.bottlenecks[0]):
                    self.remedies = remedies

    def _find_top(self) -> Fraction | None:
        first = self.sweepers[0]
        top, bottleneck = shortage.highest_satisfaction(
            first.flow, self.question.min_preference, first.chooser
        )
        barred = Fraction(0) if top is None else self.problem.site_limits.next_level(top)
        if barred is not None:
            self.bottlenecks.append((barred, bottleneck))
        return top

    def _search_up_to(self, top: Fraction) -> None:
        count = self.question.satisfaction_levels if self.question.kind == "frontier" else 1
        if count != "all":
            for sweeper in self.sweepers:
                sweeper.solve = shortage.FreeSatisfaction(self.problem, sweeper.solve, top)
            for done, sampled in enumerate(shortage.sampled_levels(top, count)):
                self._level_share = done / count, 1 / count
                self._search(sampled)
            return
        level: Fraction | None = Fraction(0)
        while level is not None and level <= top:
            self._level_share = float(level / (top or 1)), 0.0
            achieved = min(found.plan.exact_satisfaction for found in self._search(level).found)
            level = self.problem.site_limits.next_level(achieved)

    def _search(self, level: Fraction) -> Findings:
        findings = Findings(level)
        self.findings.append(findings)
        sweep = Sweeper.upward if self.settings.method == "exact" else Sweeper.downward
        if self.question.kind == "solve":
            self.sweepers[0].visit(findings, self.question.min_preference)
        elif len(self.sweepers) == 1:
            sweep(self.sweepers[0], findings)
        else:
            with ThreadPoolExecutor(len(self.sweepers)) as pool:
                list(pool.map(partial(sweep, findings=findings), self.sweepers))
        findings.found.sort(key=lambda found: found.floor.min_preference)
        return findings

    def report_progress(self) -> None:
        standings = [each.chooser.standing for each in self.sweepers if each.chooser]
        standing = next(filter(None, standings), None)
        if self.settings.on_gap and standing:
            self.settings.on_gap(standing.budget, standing.gap)
        if self.settings.on_progress:
            swept = math.fsum(sweeper.reached - sweeper.start for sweeper in self.sweepers)
            before, within = self._level_share
            plans = sum(len(findings.found) for findings in self.findings)
            done = before + within * swept
            if standing:
                # A search for sites may well run to its limit.
                timed = (time.monotonic() - self._started) / (self.settings.time_limit or math.inf)
                plans, done = max(plans, 1), max(done, standing.spent, timed)
            self.settings.on_progress(plans, min(done, 1.0))

    def result(self, stopped: StopCause | None) -> Frontier:
        every = [found for findings in self.findings for found in findings.found]
        plans = non_dominated(every)
        levels = sorted(findings.level for findings in self.findings)
        if not levels and not stopped:
            levels = [self.bottlenecks[0][0]]
        certificate = self._certificate() if self.settings.certificate else None
        claim = Claim(
            self.question, tuple(levels), stopped, certificate, every[0].untidy if every else None
        )
        if self.question.kind == "solve" and plans:
            return Frontier.of(replace(plans[0], claim=claim))
        return Frontier(self.problem, self.risk, plans, claim)

    def _certificate(self) -> Certificate:
        proofs = [
            LevelProof(
                findings.level,
                tuple(found.floor for found in findings.found),
                findings.lowest_bottleneck.as_cut(self.problem) if findings.bottlenecks else None,
            )
            for findings in self.findings
        ]
        proofs += [
            LevelProof(level, (), cut.as_cut(self.problem)) for level, cut in self.bottlenecks
        ]
        return tuple(sorted(proofs, key=lambda proof: proof.satisfaction))
