"""Rows about a route. They unpack as they always have, and carry its mode beside their fields."""

from typing import Any, Self


class RouteRow:
    """Mixed into a named tuple that starts with `origin` and `destination`."""

    mode: str = ""  # "" where the route has none

    def by(self, mode: str) -> Self:
        self.mode = mode
        return self


def route_records(rows: list[Any]) -> list[dict[str, Any]]:
    """As JSON data, with a mode if any of the routes has one."""
    moded = any(row.mode for row in rows)
    return [row._asdict() | ({"mode": row.mode} if moded else {}) for row in rows]
