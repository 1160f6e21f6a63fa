"""Rewrites a program, without changing its optimum, until each row is a plain sum of shipments."""

import math
from collections import defaultdict
from collections.abc import Collection

from surehaul.base.errors import InputError
from surehaul.base.text import counted
from surehaul.reading.formats.cells import cell_text, quoted
from surehaul.reading.solver_models.labels import Labels
from surehaul.reading.solver_models.program import Figure, Program, Row, Variable, difference, tidy
from surehaul.reading.tables.numerals import is_number

NO_NETWORK = "is no part of a network"


def round_bounds(variables: Collection[Variable]) -> None:
    for variable in variables:
        if variable.whole:
            variable.low, variable.high = _rounded(variable.low, variable.high)


def drop_closed_routes(program: Program) -> None:
    """Those that are held at 0, that nothing calls for, or whose cost is a mark such as "x"."""
    rows = program.rows_by_variable()
    idle = set()
    marked: list[Variable] = []
    blank: list[Variable] = []
    for variable in program.variables:
        wanted = any(r.weights[variable] < 0 or r.low.value > -math.inf for r in rows[variable])
        if variable.low.value > 0:
            continue
        if variable.high.value == 0 or not (wanted or min(variable.costs.values(), default=0) < 0):
            idle.add(variable)
        elif (mark := _mark(program, variable)) is not None:
            (marked if mark and variable.saved <= 0 else blank).append(variable)
    for found, verdict in ((marked, "do not exist"), (blank, "are free, as Solver takes them")):
        if found:
            program.notes.append(
                f"Check the routes whose cost is no number ({len(found):,}, the first at "
                f"{found[0].spot.text(program.sheet)}): they {verdict}."
            )
    _remove(program, idle | set(marked))


def _mark(program: Program, variable: Variable) -> str | None:
    """The text, which may be blank, that stands where a variable's cost should."""
    for spot in (spot for sources, cost in variable.costs.items() if not cost for spot in sources):
        value = program.cells.value(spot)
        if isinstance(value, str) and is_number(value):
            raise InputError(
                f"{program.cells.place(spot)}: the cost {quoted(value)} is text, which Solver "
                "takes as 0. Enter it as a number"
            )
        if isinstance(value, str) and not variable.cost:
            return cell_text(value)
    return None


def _remove(program: Program, gone: Collection[Variable]) -> None:
    program.set_aside += sum(variable.cost * variable.saved for variable in gone)
    program.variables = [variable for variable in program.variables if variable not in gone]
    for row in program.rows:
        row.weights = {each: weight for each, weight in row.weights.items() if each not in gone}


def shares_as_quantities(program: Program) -> None:
    """Cells that hold the share of a customer's demand become the quantity that they stand for.

    Such a model sums the shares to 1 for each customer, and weighs them by demand at each site.
    """
    uneven = [row for row in program.rows if not _is_even(row)]
    shares = {
        variable
        for row in program.rows
        if row.low.value == 1 and set(row.weights.values()) == {1}
        for variable in row.weights
        if not variable.whole
    }
    sizes = {v: abs(weight) for row in uneven for v, weight in row.weights.items() if v in shares}
    scaled = {}
    for row in program.rows if sizes else ():
        weights = {each: tidy(weight / sizes.get(each, 1)) for each, weight in row.weights.items()}
        most = sum(row.weights.values()) if row.weights.keys() <= shares else math.inf
        # As in "shares <= count * open", a limit that no shares could reach only ties them.
        if row.gate and not row.mixed and most <= row.high.value:
            scaled[row] = dict.fromkeys(weights, 1.0), Figure(math.inf, row.spot)
        elif len(set(map(abs, weights.values()))) <= 1:
            scaled[row] = weights, row.high
        else:
            return
    for row, (weights, high) in scaled.items():
        row.weights, row.high = weights, high
    for variable, size in sizes.items():
        variable.low, variable.high = variable.low.times(size), variable.high.times(size)
        variable.costs = {sources: tidy(cost / size) for sources, cost in variable.costs.items()}
        variable.saved *= size
    if sizes:
        program.notes.append("The changing cells are shares of demand, and were made quantities.")


def _is_even(row: Row) -> bool:
    return len(set(map(abs, row.weights.values()))) <= 1


def as_plain_sums(program: Program) -> None:
    """Every weight becomes 1 or -1, and all are 1 in a row that has just one of the two."""
    program.refuse(
        (row for row in program.rows if not _is_even(row)),
        f"{NO_NETWORK}: it weighs some shipments more than others, where a site counts all alike",
    )
    empty = [row for row in program.rows if not row.weights]
    broken = (row for row in empty if not row.low.value - 1e-6 <= 0 <= row.high.value + 1e-6)
    program.refuse(broken, "cannot be met, whatever is shipped")
    program.rows = [row for row in program.rows if row.weights]
    for row in program.rows:
        weight = next(iter(row.weights.values()))
        row.scale(1 / (abs(weight) if row.mixed else weight))
        if all(variable.whole for variable in row.weights):
            row.low, row.high = _rounded(row.low, row.high)
    if any(variable.whole for variable in program.variables):
        limits = (
            each for item in program.rows + program.variables for each in (item.low, item.high)
        )
        for limit in (limit for limit in limits if math.isfinite(limit.value) and limit.value % 1):
            whole = counted(sum(variable.whole for variable in program.variables), "shipment")
            raise InputError(
                f"{program.cells.place(limit.spot)}: this limit is a fraction, but the Solver "
                f"model makes only some shipments whole ({whole}). Make all of them whole, or none"
            )


def penalties_as_routes(program: Program) -> None:
    """A cost on what a site leaves unshipped or unmet becomes a route to or from a dummy site.

    On the sheet it is a constant, less so much for each unit that the site's routes carry.
    """
    alike: dict[frozenset[Variable], list[Row]] = defaultdict(list)
    for row in program.rows:
        if not (row.mixed or row.gate):
            alike[frozenset(row.weights)].append(row)
    for routes, (row, *others) in alike.items():
        rebates = {
            sources: -cost
            for sources, cost in next(iter(row.weights)).costs.items()
            if cost < 0 and all(route.costs.get(sources) == cost for route in routes)
        }
        most = min(each.high for each in (row, *others))
        total = sum(rebates.values()) * most.value if rebates else math.inf
        if total > program.constant * (1 + 1e-12):
            continue
        least = max(0.0, *(each.low.value for each in (row, *others)))
        slack = Variable.at(row.spot, on_sheet=False)
        slack.costs, slack.high = rebates, Figure(tidy(most.value - least), row.spot)
        slack.saved = most.value - sum(route.saved for route in routes)
        for route in routes:
            route.costs = {
                cells: cost for cells, cost in route.costs.items() if cells not in rebates
            }
        row.weights[slack], row.low, row.high = 1.0, most, most
        program.variables.append(slack)
        program.rows = [each for each in program.rows if each not in others]
        program.constant = difference([program.constant, -total])


def _rounded(low: Figure, high: Figure) -> tuple[Figure, Figure]:
    return (
        Figure(-(-tidy(low.value) // 1), low.spot) if math.isfinite(low.value) else low,
        Figure(tidy(high.value) // 1, high.spot) if math.isfinite(high.value) else high,
    )


def fold_site_variables(program: Program, labels: Labels) -> None:
    """A changing cell for what a site makes or handles becomes the sum of its shipments."""
    rows = program.rows_by_variable()
    gone: set[Variable] = set()
    for row in list(program.rows):
        for variable in _lone_variables(row):
            if row.weights and _is_a_total(variable, row, rows[variable], labels):
                _fold(program, variable, row, rows)
                gone.add(variable)
    program.variables = [variable for variable in program.variables if variable not in gone]
    program.rows = [row for row in program.rows if row.weights]


def _lone_variables(row: Row) -> list[Variable]:
    sides = [[each for each, weight in row.weights.items() if weight == sign] for sign in (-1, 1)]
    return [side[0] for side in sides if len(side) == 1 and row.mixed]


def _is_a_total(variable: Variable, row: Row, its_rows: list[Row], labels: Labels) -> bool:
    others = [other for other in its_rows if other is not row and len(other.weights) > 1]
    if variable not in row.weights or not variable.on_sheet:
        return False
    least, most = sorted(limit.value * row.weights[variable] for limit in (row.low, row.high))
    # If it only has to cover the sum, it does no more, unless something rewards that.
    covers = least == 0 and variable.cost >= 0 and variable.low.value <= 0
    for other in its_rows:
        floor = other.low if other.weights[variable] > 0 else other.high
        covers &= other is row or math.isinf(floor.value)
    if not (covers or least == most == 0):
        return False
    hub = len(others) == 1 and variable in _lone_variables(others[0])
    if others and not (hub and row.weights.keys() & others[0].weights.keys() == {variable}):
        return False
    return not _is_a_lane(variable, row, its_rows, labels)


def _is_a_lane(variable: Variable, row: Row, its_rows: list[Row], labels: Labels) -> bool:
    """It is in a list with those that it would sum, or is labelled with two rows' sites."""
    spot = variable.spot
    own = {label.text for label in labels.around(spot)}
    in_column = any(each.spot[::2] == spot[::2] for each in row.weights if each is not variable)
    if in_column and sum(label.in_row for label in labels.around(spot)) > 1:
        return True
    here, *there = (
        own & {label.text for label in labels.around(each.spot)} for each in (row, *its_rows)
    )
    return any(names - here for names in there)


def _fold(program: Program, total: Variable, row: Row, rows: dict[Variable, list[Row]]) -> None:
    parts = [variable for variable in row.weights if variable is not total]
    for other in rows[total]:
        weight = other.weights.pop(total)
        if other is not row:
            other.weights |= dict.fromkeys(parts, weight)
            for part in parts:
                rows[part].append(other)
    row.weights = dict.fromkeys(parts, 1.0)
    row.low, row.high = total.low, total.high
    row.low = row.low if row.low.value else Figure(-math.inf, row.spot)
    for part in parts:
        for sources, cost in total.costs.items():
            part.costs[sources] = part.costs.get(sources, 0.0) + cost
    program.site_costs.update(total.costs)
    program.set_aside += total.cost * (total.saved - sum(part.saved for part in parts))
