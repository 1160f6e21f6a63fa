"""The points that no other beats, kept in order as more are added."""

from bisect import bisect_left, bisect_right
from typing import Generic, TypeVar

_Label = TypeVar("_Label")


class Staircase(Generic[_Label]):
    """A point beats those that are no further left and no higher."""

    def __init__(self) -> None:
        self._xs: list[float] = []  # rising, as are the heights
        self._heights: list[float] = []
        self._labels: list[_Label] = []

    def highest(self, x: float) -> _Label | None:
        """The label of the highest point at `x` or to the left of it."""
        at = bisect_right(self._xs, x)
        return self._labels[at - 1] if at else None

    def add(self, x: float, height: float, label: _Label) -> list[_Label | None]:
        """The labels of the point's left neighbour, those it beats, and its right neighbour.

        None stands for an end of the staircase. The list is empty if the point is itself beaten.
        """
        at = bisect_right(self._xs, x)
        if at and self._heights[at - 1] >= height:
            return []
        first, last = bisect_left(self._xs, x), bisect_right(self._heights, height)
        left = self._labels[first - 1] if first else None
        right = self._labels[last] if last < len(self._labels) else None
        around = [left, *self._labels[first:last], right]
        self._xs[first:last], self._heights[first:last] = [x], [height]
        self._labels[first:last] = [label]
        return around
