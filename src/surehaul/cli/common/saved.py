"""A command's options in a description: taken from one, and saved as one."""

from collections.abc import Mapping
from dataclasses import fields, replace
from pathlib import Path
from typing import Any

from surehaul.base.errors import InputError
from surehaul.base.text import name_list
from surehaul.cli.common.source import Source
from surehaul.cli.common.terminal import note
from surehaul.cli.common.values import level_count, parse_levels
from surehaul.describing.keys import SOLVING, is_description
from surehaul.writing.atomic import check_outputs, write_text

# A command that lacks one of these still answers the same question.
_INCIDENTAL = {"time_limit", "certificate", "threads", "satisfaction_levels"}


def saved_values(command: str, values: Mapping[str, Any], typed: set[str]) -> dict[str, Any]:
    """The values that the descriptions among the arguments give to options that were not typed."""
    inputs = [*(values.get("input") or values.get("inputs") or ()), values.get("history")]
    paths: list[Any] = [*filter(is_description, inputs), *filter(None, [values.get("using")])]
    if not paths:
        return {}
    from surehaul.describing.toml_file import read_description

    first, *others = map(read_description, paths)
    saved = {name: value for name, value in first.solving.items() if name not in typed}
    for other in others:
        differ = [name for name in SOLVING if other.solving.get(name) != first.solving.get(name)]
        if differ := [name for name in differ if name in values and name not in typed]:
            raise InputError(
                f"{first.home} and {other.home} differ in {name_list(differ)}, which a batch "
                "shares: give that as an option, or solve them apart"
            )
    if "history" in values:
        if first.history is None or first.input is None:
            raise InputError(f"{first.home} describes no history: it has no [history] section")
        stored = {name: value for name, value in first.history.items() if name not in typed}
        saved |= stored | {"history": first.input}
    elif "correlation" not in values:  # a command that solves nothing
        return {}
    elif unused := [name for name in saved if name not in {*values, *_INCIDENTAL}]:
        note(f"{first.home} sets {name_list(unused)}, which `{command}` does not take.", "yellow")
    if "satisfaction_levels" in saved:
        saved["satisfaction_levels"] = parse_levels(saved["satisfaction_levels"])
    return {name: value for name, value in saved.items() if name in values}


def save(path: Path, source: Source | None, stated: Mapping[str, Any]) -> None:
    """Write the description of this run. With no source, its input is a history."""
    from surehaul.describing.description import Description
    from surehaul.describing.toml_file import description_text
    from surehaul.history.options import EstimateOptions

    if not is_description(path):
        raise InputError(f"cannot write {path}: a description's name must end in .toml")
    if source is None:
        names = {field.name for field in fields(EstimateOptions)} - {"history"}
        options = {name: value for name, value in stated.items() if name in names}
        description = Description(stated["history"], history=options)
        check_outputs([path], [stated["history"]])
    else:
        source.check_outputs([path])
        description = source.loaded.description
    solving = {name: stated[name] for name in SOLVING if name in stated}
    if "satisfaction_levels" in solving:
        solving["satisfaction_levels"] = level_count(solving["satisfaction_levels"])
    description = replace(description, solving={**description.solving, **solving})
    write_text(path, description_text(description, path.parent))
    note(f"Wrote {path}.")
