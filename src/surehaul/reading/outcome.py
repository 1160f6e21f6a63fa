"""What reading gives the model."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any, NamedTuple

from surehaul.base.errors import InputError


class Reading(NamedTuple):
    columns: dict[str, Any]  # the keywords of `Problem`
    fault: InputError | None = None  # names the bad cells, for which `columns` hold stand-ins
    files: tuple[Path, ...] = ()  # that the columns came from, and which no output may replace
    description: Mapping[str, Any] = {}  # keywords of `read` that repeat this reading
    left_out: tuple[str, ...] = ()  # by reading as the first release did: "hubs", "modes"
