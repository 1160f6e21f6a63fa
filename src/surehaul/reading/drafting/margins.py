"""Takes supply, demand and the limits of hubs from the margins of matrices."""

from collections.abc import Iterator

from surehaul.reading.drafting.description import Description, Part
from surehaul.reading.drafting.survey import Survey
from surehaul.reading.tables import matrix_tables as matrices
from surehaul.reading.tables.choices import Ambiguity
from surehaul.reading.tables.matrix import Matrix
from surehaul.reading.tables.vocabulary import SITE_COLUMN


def margin_parts(survey: Survey, description: Description, side: str) -> list[Part]:
    """From the matrices of costs, or else from a table of shipments on their sheets."""
    legs = [leg.matrix for leg in description.legs if leg.matrix is not None]
    if len(description.legs) > 1:
        own = [way for way in _ways(legs) if _role(survey, description, way) == side]
        ends = [matrices.along(leg, side) for leg in legs]
        own = own or [
            way
            for way in ends
            if not way.columns.side
            and not way.keys[0] & description.relays
            and matrices.margin_lines(way)
        ]
    else:
        own = [way for leg in legs if matrices.margin_lines(way := matrices.along(leg, side))]
    if own:
        return [_part(survey, way, side) for way in own]
    # In the usual Solver layout, the margins are on the table of shipments.
    for matrix in survey.matrices(leg.grid for leg in legs):
        way = matrices.along(matrices.upright(matrix), side)
        whole = way.columns.side == side and way.rows.side not in (None, side)
        if whole and way.keys[0] & description.names and not way.keys[0] <= _hubs(description):
            return [_part(survey, way, side)]
    return []


def hub_parts(survey: Survey, description: Description) -> list[Part]:
    legs = [leg.matrix for leg in description.legs if leg.matrix is not None]
    ways = [way for way in _ways(legs) if _role(survey, description, way) == "hubs"]
    return [_part(survey, way, "hubs") for way in ways]


def _hubs(description: Description) -> set[str]:
    return description.relays if description.legs[1:] else set()


def _ways(legs: list[Matrix]) -> Iterator[Matrix]:
    return (way for leg in legs for way in (leg, leg.flipped()))


def _role(survey: Survey, description: Description, way: Matrix) -> str | None:
    """What the labelled margins beside the rows are. The capacity of a hub is its throughput."""
    edge = way.columns
    if way.keys[0] <= _hubs(description) and not survey.options.no_hubs:
        labels = way.cells(list(edge.margins.values()), list(edge.margins)).text()
        if "throughput" in survey.words["hubs"].candidates(labels) or (edge.figures and not labels):
            return "hubs"
    return edge.side and next(side for side in SITE_COLUMN if side in edge.side)


def _part(survey: Survey, way: Matrix, role: str) -> Part:
    lines = matrices.margin_lines(way)
    if role != "hubs" and not way.columns.margins and lines[1:]:
        regions = [matrices.line_region(way, line, line) for line in lines]
        raise Ambiguity.among(
            f"{regions[0].place} and {regions[1].corners} could each be the {role}. Write "
            f'"{role.title()}" over one of them, or point at it',
            [{role: survey.sources.get(way.grid, "") + region.corners} for region in regions],
        )
    table = matrices.margin_table(way, role, survey.words[role])
    lines = [*lines, *way.columns.figures]
    areas = [matrices.line_region(way, line, line).area for line in lines]
    return Part(way.grid, areas, table, margin_of=way)
