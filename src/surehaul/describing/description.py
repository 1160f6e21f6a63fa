"""The one way from a description to its problem, for the command, batches and the app."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from surehaul.base.errors import InputError
from surehaul.base.text import name_list, printable
from surehaul.describing.changes import Change, changed
from surehaul.model.limits import LIMITS, within_limits
from surehaul.model.problem import Problem, problem_from
from surehaul.reading.problems.reading import read_columns
from surehaul.wording.record import rows_words


@dataclass(frozen=True)
class Description:
    """An option that is left to its default is absent."""

    input: Path | None = None
    reading: Mapping[str, Any] = field(default_factory=dict)  # keywords of `read`, and LIMITS
    solving: Mapping[str, Any] = field(default_factory=dict)  # keywords of `solve` and `frontier`
    history: Mapping[str, Any] | None = None  # keywords of `estimate`, if the input is a history
    scenarios: Mapping[str, tuple[Change, ...]] = field(default_factory=dict)
    home: Path | None = None  # the file that it came from

    def overridden(self, reading: Mapping[str, Any]) -> "Description":
        """With these options in place of its own, where they are not None."""
        given = {name: value for name, value in reading.items() if value is not None}
        for name, value in given.items():
            if isinstance(value, dict) and isinstance(own := self.reading.get(name), dict):
                given[name] = own | value
        return replace(self, reading={**self.reading, **given})

    def load(self, on_progress: Callable[[int, float], None] | None = None) -> "Loaded":
        """Read the input. `on_progress` hears of a history's periods."""
        keywords = {name: value for name, value in self.reading.items() if name not in LIMITS}
        if self.history is None:
            reading = read_columns(self.input, **keywords)
            problem, files = problem_from(reading), reading.files
            used = self.overridden(reading.description)
        else:
            problem, files = self._estimated(keywords, on_progress)
            used = self
        return Loaded(
            within_limits(problem, self.reading), used, (*files, *filter(None, [self.home]))
        )

    def _estimated(
        self, keywords: Mapping[str, Any], on_progress: Callable[[int, float], None] | None
    ) -> tuple[Problem, tuple[Path, ...]]:
        from surehaul.history.estimation import estimate

        if odd := sorted(keywords.keys() - {"supply", "demand"}):
            raise InputError(f"the input is a history, so {name_list(odd)} cannot apply to it")
        options: dict[str, Any] = {"allow_shortage": self.reading.get("allow_shortage")}
        options |= {**(self.history or {}), **keywords}
        found = estimate(self.input, **options, on_progress=on_progress)
        problem = found.problem()
        notes = [rows_words(found.to_dict()), *found.notes, *found.cautions, *problem.notes]
        sources = (self.input, options.get("supply"), options.get("demand"))
        return problem.replacing(notes=notes), tuple(Path(each) for each in sources if each)


@dataclass(frozen=True, eq=False)
class Loaded:
    problem: Problem  # before any scenario
    description: Description  # with what was guessed filled in, so that it repeats this reading
    files: tuple[Path, ...]  # that it came from, and which no output may replace

    def scenario(self, name: str | None) -> Problem:
        if name is None:
            return self.problem
        scenarios = self.description.scenarios
        if name not in scenarios:
            known = f"only {name_list(list(scenarios))}" if scenarios else "nor any other"
            raise InputError(f"there is no scenario {printable(name)}, {known}")
        try:
            return changed(self.problem, scenarios[name])
        except InputError as error:
            raise InputError(f"scenario {printable(name)}: {error}") from None
