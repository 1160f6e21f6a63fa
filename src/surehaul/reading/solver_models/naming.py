"""Names the sites from the labels beside the cells, and tells parallel routes apart."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence

from surehaul.reading.solver_models.formulas.references import Spot
from surehaul.reading.solver_models.labels import LEFT, UP, Label, Labels
from surehaul.reading.solver_models.network import UNMET, UNUSED, Network, Site
from surehaul.reading.solver_models.program import Figure, Variable
from surehaul.reading.tables.headings import Vocabulary
from surehaul.reading.tables.site_names import name_key

# What adds to a label's fit, which is from 0 to 1.
_BESIDE_ITS_CONSTRAINT, _ONLY_THERE, _A_WORD, _A_HEADING, _FURTHER = 0.3, 0.25, 0.2, -0.5, -0.001


def name_sites(sites: Sequence[Site], labels: Labels, words: Vocabulary) -> None:
    spots = {site.row.spot for site in sites}
    for site in sites:
        sheet, row, column = site.row.spot
        across = any((sheet, row, column + step) in spots for step in (-1, 1))
        scores: dict[str, float] = defaultdict(float)
        found: dict[str, Label] = {}
        sides = [side for side in site.sides() if any(each.on_sheet for each in side)]
        for side in sides:
            best: dict[str, float] = {}
            for rank, (label, fit) in enumerate(labels.fits(side, site.row.weights).items()):
                best[label.text] = max(best.get(label.text, 0), fit + rank * _FURTHER)
                found.setdefault(label.text, label)
            for text, fit in best.items():
                scores[text] += fit / len(sides)
        for label in _beside(site, labels, across):
            found.setdefault(label.text, label)
            scores[label.text] = max(scores[label.text], _ONLY_THERE)
        beside = {label.text for spot in _spots(site) for label in labels.around(spot)}
        for text, label in found.items():
            scores[text] += _BESIDE_ITS_CONSTRAINT * (text in beside)
            scores[text] += _A_HEADING if words.meanings(text) else _A_WORD * label.is_word
        text = max(scores, key=scores.__getitem__, default="")
        if not sides and site.gate:
            site.name = _extension(site.gate.spot, labels)
        elif text and scores[text] > _ONLY_THERE + _A_WORD:
            site.name, site.name_spot = text, found[text].spot


def _spots(site: Site) -> list[Spot]:
    row = site.row
    limits = [limit.spot for limit in (row.high, row.low) if math.isfinite(limit.value)]
    return list(dict.fromkeys([row.spot, *limits]))


def _beside(site: Site, labels: Labels, across: bool) -> Iterator[Label]:
    for spot in _spots(site):
        if label := labels.nearest(spot, UP if across else LEFT):
            yield label


def _extension(gate: Spot, labels: Labels) -> str:
    found = [label.text for way in (LEFT, UP) if (label := labels.nearest(gate, way))]
    return f"{found[0]} ({found[1]})" if len(found) == 2 else "".join(found)


def add_missing_ends(network: Network, labels: Labels, words: Vocabulary) -> None:
    """A site that no constraint limits, such as a plant of any size, is known by its label."""
    for ends, other, sign in (
        (network.tail, network.head, 1.0),
        (network.head, network.tail, -1.0),
    ):
        made: dict[str, Site] = {}
        for route in [route for route in network.routes if route not in ends]:
            known = other[route].name if route in other else ""
            label = _other_end(route, known, "origin" if sign > 0 else "destination", labels, words)
            name = label.text if label else "" if route.on_sheet else UNMET if sign > 0 else UNUSED
            if name not in made:
                made[name] = network.add_site(name, Figure(math.inf if sign > 0 else 0, route.spot))
                made[name].name_spot = label.spot if label else None
            network.join(route, made[name], sign)


def _other_end(
    route: Variable, known: str, column: str, labels: Labels, words: Vocabulary
) -> Label | None:
    around = [label for label in labels.of(route) if not words.meanings(label.text)]
    own = next((label for label in around if label.text == known), None)

    def rank(label: Label) -> tuple[bool, ...]:
        meanings = words.meanings(labels.heading(label)) if label.in_row else []
        listed = bool(own and own.in_row and label.in_row and label.is_word)
        crosses = label.in_row != own.in_row if own else label.in_row == (column == "origin")
        return any(name == column for _, name in meanings), listed, crosses, label.is_word

    return max((label for label in around if label is not own), key=rank, default=None)


def make_names_distinct(network: Network, home: str) -> None:
    """An origin and a destination may share a name, but no other two sites."""
    taken: dict[str, set[bool]] = defaultdict(set)
    for site in sorted(network.sites, key=lambda site: not site.is_hub):
        roles = {role for role, routes in ((True, site.sends), (False, site.receives)) if routes}
        name = site.name or f"{'Hub' if site.is_hub else 'Origin' if site.sends else 'Destination'}"
        if not site.name or roles & taken[name_key(name)]:
            site.name = f"{name} ({site.row.spot.text(home)})"
        taken[name_key(site.name)] |= roles


def name_modes(network: Network, labels: Labels, home: str) -> None:
    """By a label that differs between them, or the title of their matrix, or else their cell."""
    lanes: dict[tuple[Site, Site], list[Variable]] = defaultdict(list)
    for route in network.routes:
        lanes[network.tail[route], network.head[route]].append(route)
    for (tail, head), routes in lanes.items():
        if len(routes) > 1:
            texts = [list(_mode_words(route, {tail.name, head.name}, labels)) for route in routes]
            counts = Counter(text for found in texts for text in set(found))
            for route, found in zip(routes, texts, strict=True):
                own = (text for text in found if counts[text] == 1)
                network.modes[route] = next(own, route.spot.text(home))


def _mode_words(route: Variable, ends: set[str], labels: Labels) -> Iterator[str]:
    found = [label for label in labels.of(route) if label.is_word and label.text not in ends]
    yield from (label.text for label in found)
    left, up = (labels.nearest(route.spot, way) for way in (LEFT, UP))
    if left and up:
        rows = range(up.spot.row, max(up.spot.row - 3, -1), -1)
        titles = (labels.text(left.spot._replace(row=row)) for row in rows)
        yield from (title for title in titles if title and title not in ends)
