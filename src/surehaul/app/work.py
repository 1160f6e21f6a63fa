"""All that the user has chosen. The rest of the page follows from it."""

import os
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from surehaul.describing.changes import Change
from surehaul.describing.description import Description

AS_READ = "As read"  # what the page calls no scenario


@dataclass(frozen=True)
class Work:
    """The chosen plan is `min_preference` and `min_satisfaction` of `description.solving`."""

    description: Description = field(default_factory=Description)
    brought: Path | None = None  # a file, or a folder of them. A history may be one of those
    uploads: Path | None = None  # the folder that holds it, unless the command named it
    confined: bool = False  # whether the description may name nothing outside `brought`
    is_example: bool = False
    no_history: bool = False  # the user says so, whatever it looks like
    scenario: str | None = None
    against: str | None = None  # the scenario that it is compared with

    @property
    def is_empty(self) -> bool:
        return self.brought is None and "routes" not in self.description.reading

    @property
    def file_names(self) -> list[str]:
        if self.brought is None:
            return [] if self.is_empty else ["the tables"]
        if self.brought == self.uploads:
            return sorted(path.name for path in self.brought.iterdir())
        return [self.brought.resolve().name]

    def changes(self, scenario: str | None) -> tuple[Change, ...]:
        return () if scenario is None else self.description.scenarios[scenario]

    def describing(self, **parts: Any) -> "Work":
        return replace(self, description=replace(self.description, **parts))

    def setting(self, section: str, options: Mapping[str, Any]) -> "Work":
        """With these options in that section of the description. None removes one."""
        return self.describing(**{section: merged(getattr(self.description, section), options)})

    def plain(self, text: str) -> str:
        """A message without the temporary folder, which means nothing to the user."""
        if self.uploads is None:
            return text
        return text.replace(f"{self.uploads}{os.sep}", "").replace(str(self.uploads), "your files")


def merged(options: Mapping[str, Any] | None, changes: Mapping[str, Any]) -> dict[str, Any]:
    """Tables such as `columns` merge by key. What becomes None or empty is left out."""
    result = dict(options or {})
    for name, value in changes.items():
        result[name] = merged(result.get(name), value) if isinstance(value, Mapping) else value
    return {name: value for name, value in result.items() if value not in (None, {})}
