"""`surehaul.read`, which takes a description as well as an input."""

import inspect
from functools import wraps
from pathlib import Path
from typing import Any

from surehaul.base.errors import InputError
from surehaul.base.text import name_list
from surehaul.describing.keys import is_description
from surehaul.model import loading
from surehaul.model.problem import Problem


@wraps(loading.read)
def read(path: Any = None, *, scenario: str | None = None, **options: Any) -> Problem:
    if not is_description(path):
        if scenario is not None:
            raise InputError("scenarios are in a description: give its .toml file as the path")
        return loading.read(path, **options)
    from surehaul.describing.toml_file import read_description

    inspect.signature(loading.read).bind(**options)
    description = read_description(Path(path)).overridden(options)
    problem = description.load().scenario(scenario)
    if not description.solving:
        return problem
    left = f"The description also sets {name_list(list(description.solving), 20)}: pass that to "
    return problem.replacing(notes=[*problem.notes, f"{left}`solve` or `frontier` yourself."])


read.__module__ = __name__
read.__dict__["__signature__"] = (signature := inspect.signature(loading.read)).replace(
    parameters=[
        *signature.parameters.values(),
        inspect.Parameter("scenario", inspect.Parameter.KEYWORD_ONLY, default=None),
    ]
)
