"""Matches the labels of pandas and Polars inputs, so that their order cannot mislead."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from surehaul.base.errors import InputError
from surehaul.base.text import name_list


def labels_of(values: Any, axis: str) -> list[str] | None:
    """A table's "index" or "columns", unless it has none or they only count positions."""
    labels = getattr(values, axis, None)
    if labels is None or callable(labels) or type(labels).__name__ == "RangeIndex":
        return None
    texts = [str(label) for label in labels]
    return None if texts == [f"column_{place}" for place in range(len(texts))] else texts


def match_labels(
    labelled: Mapping[str, Sequence[str] | None],
) -> tuple[Sequence[str] | None, dict[str, np.ndarray]]:
    """The first labels given, and the positions that put each other input in their order.

    An input that shares no label with them is of another naming, and keeps its order.
    """
    given = {name: labels for name, labels in labelled.items() if labels is not None}
    if not given:
        return None, {}
    first, order = next(iter(given.items()))
    positions = {}
    for name, labels in given.items():
        if list(labels) == list(order) or set(labels).isdisjoint(order):
            continue
        if odd := sorted(set(labels) ^ set(order)):
            raise InputError(f"only one of {first} and {name} has the label {name_list(odd)}")
        if len(set(labels)) < max(len(labels), len(order)):
            raise InputError(f"{name} cannot be matched with {first}, since a label repeats")
        place = {label: position for position, label in enumerate(labels)}
        positions[name] = np.array([place[label] for label in order])
    return order, positions
