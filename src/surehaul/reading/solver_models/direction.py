"""Decides which way goods go. The arithmetic is the same both ways, so the evidence is weighed."""

import math
import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import islice

from surehaul.reading.solver_models.labels import LEFT, UP, Label, Labels
from surehaul.reading.solver_models.network import Site
from surehaul.reading.solver_models.program import Variable

_SENDS = re.compile(
    r"\b(?:suppl(?:y|ies|iers?)|avail\w*|stock|produc(?:tion|ed)|output|plants?|factory|factories"
    r"|sources?|origins?|mills?|sent|outflow|angebot|oferta|offre)\b|\b(?:from|out)\W*$"
)
_RECEIVES = re.compile(
    r"\b(?:demand\w*|requir\w*|need\w*|orders?|customers?|markets?|stores?|shops?|clients?"
    r"|destinations?|received|inflow|bedarf|nachfrage)\b|\b(?:to|in)\W*$"
)
_MOST_LANES = 50  # that are looked at


def orient(group: Sequence[Site], labels: Labels) -> None:
    """Signs the rows of connected sites so that what is sent has the weight 1."""
    lanes = list(islice(_lanes(group, labels), _MOST_LANES))

    def of_plain_sites(lean: Callable[[Site], float]) -> Iterator[float]:
        plain = (site for site in group if not site.row.mixed)
        return (lean(site) * next(iter(site.row.weights.values())) for site in plain)

    # Each vote is positive if the rows are right as they stand.
    evidence: list[tuple[float, Iterable[float]]] = [
        (100, of_plain_sites(lambda site: site.gate is not None)),
        (8, (_floor_alone(site) for site in group if not site.row.mixed)),
        (6, (_lean(_titles(one, labels)) - _lean(_titles(other, labels)) for one, other in lanes)),
        (4, of_plain_sites(lambda site: _lean(_words(site, labels)))),
        (2, ((site.least == -math.inf) - (site.most == math.inf) for site in group)),
        (1, (1 if _place(one) < _place(other) else -1 for one, other in lanes)),
    ]
    if sum(weight * _verdict(votes) for weight, votes in evidence) < 0:
        for site in group:
            site.row.scale(-1)


def _floor_alone(site: Site) -> int:
    """A least quantity with no most is a demand: nobody limits a supply so."""
    return (site.least == -math.inf and site.most < 0) - (site.most == math.inf and site.least > 0)


def _verdict(votes: Iterable[float]) -> float:
    cast = [math.copysign(1, vote) for vote in votes if vote]
    return sum(cast) / max(len(cast), 1)


def _lean(texts: Iterable[str]) -> int:
    words = [text.casefold().replace("_", " ") for text in texts]
    return sum(bool(_SENDS.search(text)) - bool(_RECEIVES.search(text)) for text in words)


def _words(site: Site, labels: Labels) -> list[str]:
    spots = {site.row.spot, site.row.low.spot, site.row.high.spot}
    found = (labels.nearest(spot, way) for spot in spots for way in (LEFT, UP))
    return list({site.name, *(label.text for label in found if label)})


def _lanes(group: Sequence[Site], labels: Labels) -> Iterator[tuple[Label, Label]]:
    """For each shipment, the labels that name its end of weight 1 and its end of weight -1."""
    ends: dict[Variable, Label] = {}
    for site in group:
        for variable, weight in site.row.weights.items():
            label = next((each for each in labels.of(variable) if each.text == site.name), None)
            other = ends.setdefault(variable, label) if label else None
            if label and other and other != label:
                yield (label, other) if weight > 0 else (other, label)


def _titles(label: Label, labels: Labels) -> list[str]:
    """The heading over a name in a list, or the word outside it on the edge of a matrix."""
    outer = labels.toward(label.spot, LEFT if label.in_row else UP)[:1]
    near = [o.text for o in outer if abs(sum(label.spot.cell) - sum(o.spot.cell)) == 1]
    heading = labels.heading(label) if label.in_row else ""
    # A corner such as "From / To" speaks of both edges.
    both = re.search(r"[/\\]", heading)
    return [heading[: both.start()] if both else heading, *near]


def _place(label: Label) -> tuple[int, ...]:
    """Origins are usually the rows of a matrix, and come first in a list or in "Leeds to York"."""
    return not label.in_row, label.spot.column, label.part
