"""Finds the binary cells that open sites, and what the model says about how many may open."""

import math
from collections import defaultdict
from dataclasses import dataclass, field, replace

from surehaul.reading.solver_models.program import Figure, Program, Row, Variable
from surehaul.reading.solver_models.rewriting import NO_NETWORK


@dataclass
class Openings:
    gates: list[Variable] = field(default_factory=list)
    counts: list[Row] = field(default_factory=list)  # the rows that have gates alone


def take_gates(program: Program) -> Openings:
    """Takes the gates out of the program. A row that tied shipments to one now carries it."""
    links = {row: link for row in program.rows if (link := _as_link(row))}
    found = {row.gate for row in program.rows if row.gate}
    found |= {v for link in links.values() for v, weight in link.weights.items() if weight < 0}
    # A binary cell that a balance counts is a shipment, as in a shortest path.
    for row in program.rows:
        if row.low.value == row.high.value and not row.weights.keys() <= found:
            found -= {variable for variable in row.weights if variable.on_sheet}
    openings = Openings([variable for variable in program.variables if variable in found])
    program.variables = [variable for variable in program.variables if variable not in found]
    rows, strange = [], []
    singles: dict[Variable, list[Row]] = defaultdict(list)
    for row in program.rows:
        link = links.get(row)
        if found.isdisjoint(row.weights):
            rows.append(row)
        elif row.weights.keys() <= found:
            openings.counts.append(row)
        elif not link or any((v in found) != (weight < 0) for v, weight in link.weights.items()):
            strange.append(row)
        elif len(tied := _tied(program, link)) == 1 and len(tied[0].weights) == 1 and tied[0].gate:
            singles[tied[0].gate] += tied
        else:
            rows += tied
    program.refuse(
        strange, f"{NO_NETWORK}: a site's binary cell may only allow shipments, up to a limit"
    )
    program.rows = rows + _gathered(singles, rows)
    return openings


def _as_link(row: Row) -> Row | None:
    """The row as `shipments - size * gate <= base`, if it is of that form."""
    if row.low.value > -math.inf and row.high.value < math.inf:
        return None
    link = replace(row)
    link.scale(1 if row.high.value < math.inf else -1)
    gates = [variable for variable, weight in link.weights.items() if weight < 0]
    binary = all(gate.whole and gate.high.value <= 1 for gate in gates)
    return link if link.mixed and binary and link.high.value >= 0 else None


def _tied(program: Program, link: Row) -> list[Row]:
    """The rows that say the same without the gates among their variables."""
    sizes = {gate: -weight for gate, weight in link.weights.items() if weight < 0}
    shipments = {variable: weight for variable, weight in link.weights.items() if weight > 0}
    if len(sizes) == 1 and not link.high.value:
        ((gate, size),) = sizes.items()
        most = Figure(size, link.sources.get(gate, link.spot))
        return [replace(link, weights=shipments, high=most, gate=gate)]
    # Each extension of a site becomes a source of its own, which feeds the site at no cost.
    weight = min(shipments.values()) if len(set(shipments.values())) == 1 else 1.0
    rows = []
    for gate, size in sizes.items():
        program.variables.append(feed := Variable.at(gate.spot, on_sheet=False))
        shipments[feed] = -weight
        most = Figure(size, link.sources.get(gate, link.spot))
        rows.append(replace(link, weights={feed: weight}, high=most, gate=gate, group=-1))
    return [replace(link, weights=shipments), *rows]


def _gathered(singles: dict[Variable, list[Row]], rows: list[Row]) -> list[Row]:
    """Ties of single routes become their capacities, and one row for each gate."""
    tied: dict[Variable | None, set[Variable]] = defaultdict(set)
    for row in rows:
        tied[row.gate].update(row.weights)
    gathered = []
    for gate, links in singles.items():
        if len(links) == 1:
            gathered += links
            continue
        weights = {}
        for link in links:
            ((variable, weight),) = link.weights.items()
            variable.narrow(variable.low, link.high.times(1 / weight))
            weights[variable] = 1.0
        if not weights.keys() <= tied[gate]:
            gathered.append(replace(links[0], weights=weights, high=Figure(math.inf, gate.spot)))
    return gathered
