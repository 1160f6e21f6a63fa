"""What reading gives the model."""

from pathlib import Path
from typing import Any, NamedTuple

from surehaul.base.errors import InputError


class Reading(NamedTuple):
    columns: dict[str, Any]  # the keywords of `Problem`
    fault: InputError | None = None  # names the bad cells, for which `columns` hold stand-ins
    files: tuple[Path, ...] = ()  # that the columns came from, and which no output may replace
