"""The problems of a batch: one for each input, each scenario, or each value of a column."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import lru_cache, partial
from pathlib import Path
from typing import Any

from surehaul.base.errors import InputError
from surehaul.batching.names import unique_names
from surehaul.describing.description import Description, Loaded
from surehaul.model.limits import LIMITS, within_limits
from surehaul.model.problem import Problem, problem_from
from surehaul.reading.outcome import Reading
from surehaul.reading.problems.reading import read_each
from surehaul.stored.options import flags, problem_options

Describe = Callable[[Path], Description]
_TABLES = ("routes", "supply", "demand", "hubs")


@dataclass(frozen=True)
class Entry:
    """A problem is loaded when its turn comes, so that few are in memory at once."""

    load: Callable[[], Problem]
    path: Path | None = None
    files: tuple[Path, ...] = ()  # that it comes from, and which no output may replace
    options: dict[str, Any] = field(default_factory=dict)  # for its JSON result to record
    solving: tuple[str, ...] = ()  # the options of solving that its description sets

    def source(self, name: str) -> str:
        """Where it comes from, with the value that it is for if `name` had to differ from that."""
        only = self.options.get("only", f"={name}")
        part = "" if only.endswith(f"={name}") else f" {flags({'only': only})}"
        return f"{self.path or ''}{part}"


def entries_of(
    sources: Mapping[str, Problem | Path], describe: Describe, scenario: str | None, by: str | None
) -> dict[str, Entry]:
    """An input with scenarios gives itself and each of them, unless `scenario` picks one."""
    if by is not None:
        return _entries_by(by, sources, describe, scenario)
    # The scenarios of one input come in a row, and share a single reading.
    load = lru_cache(maxsize=1)(lambda name: descriptions[name].load())
    descriptions: dict[str, Description] = {}
    found: list[tuple[str, Entry]] = []
    for name, source in sources.items():
        if isinstance(source, Problem):
            found.append((name, Entry(partial(_as_it_is, source))))
            continue
        try:
            description = descriptions[name] = describe(source)
        except InputError as error:
            found.append((name, Entry(partial(_as_it_is, error), source, (source,))))
            continue
        for each in [scenario] if scenario else [None, *description.scenarios]:
            entry = _entry(partial(load, name), description, source, each)
            found.append((name if each is None else f"{name}-{each}", entry))
    return _named(found)


def _entries_by(
    column: str, sources: Mapping[str, Problem | Path], describe: Describe, scenario: str | None
) -> dict[str, Entry]:
    """One for each value in that column of the only input."""
    if len(sources) != 1 or not isinstance(path := next(iter(sources.values())), Path):
        raise InputError("--by parts the tables of one input: give one folder or file")
    description = describe(path)
    if description.history is not None:
        raise InputError(f"--by parts a problem's tables, and {description.input} is a history")
    keywords = {name: value for name, value in description.reading.items() if name not in LIMITS}
    found = []
    for value, reading in read_each(description.input, by=column, **keywords).items():
        part = description.overridden({"only": f"{column}={value}"})
        found.append((value, _entry(partial(_loaded, reading, part), part, path, scenario)))
    return _named(found)


def _loaded(reading: Reading | InputError, description: Description) -> Loaded:
    if isinstance(reading, InputError):
        raise reading
    problem = within_limits(problem_from(reading), description.reading)
    return Loaded(problem, description, reading.files)


def _entry(
    load: Callable[[], Loaded], description: Description, path: Path, scenario: str | None
) -> Entry:
    tables = [description.reading.get(name) for name in _TABLES]
    tables = [one for each in tables for one in (each if isinstance(each, list) else [each])]
    files = [path, description.input, description.home, *tables]
    return Entry(
        lambda: load().scenario(scenario),
        path,
        tuple(Path(file) for file in files if isinstance(file, str | Path)),
        problem_options({**description.reading, "scenario": scenario}),
        tuple(description.solving),
    )


def _as_it_is(given: Problem | InputError) -> Problem:
    if isinstance(given, InputError):
        raise given
    return given


def _named(found: list[tuple[str, Entry]]) -> dict[str, Entry]:
    names = unique_names(wish for wish, _ in found)
    return {name: entry for name, (_, entry) in zip(names, found, strict=True)}
