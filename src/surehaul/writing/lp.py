"""One level of a problem as a mixed-integer cone model, in the LP format."""

import math
import re
import unicodedata
from collections.abc import Iterable, Iterator, Sequence
from fractions import Fraction
from itertools import chain, compress

import numpy as np

from surehaul.base.arrays import Floats, Ints
from surehaul.base.lots import UNLIMITED
from surehaul.base.text import printable
from surehaul.model.gates import has_choice, most_useful
from surehaul.model.graph import Graph
from surehaul.model.problem import Problem
from surehaul.model.risk import Risk

# Some readers take no line over 255 bytes.
_LINE_WIDTH = 100
_LONGEST_LABEL = 20
_LEGEND_WIDTH = 50  # characters, of up to four bytes each
_LINKS = ("pass", "stock", "keep", "own")  # in the order of `model.graph`
_HUB_NOTE = (
    "\\ Within a hub, pass_ counts the lots passed on, and keep_ those kept for its own need.",
    "\\ Of its stock, stock_ counts those sent out, and own_ those that meet its own need.",
)


def lp_model(problem: Problem, risk: Risk, min_preference: float, satisfaction: Fraction) -> str:
    """The model whose optimum is the least budget at this preference and satisfaction."""
    graph = problem.graph
    kinds = {"o": problem.origins, "d": problem.destinations, "h": problem.hubs, "m": problem.modes}
    labels = {prefix: _labels(prefix, names) for prefix, names in kinds.items()}
    legend = dict(zip(chain(*labels.values()), chain(*kinds.values()), strict=True))
    minimum, capacity = graph.ranges()
    is_open = (graph.preference > 0) & (graph.preference >= min_preference)
    # A closed route with a minimum stays in, so that the model is infeasible, as the level is.
    arcs = np.flatnonzero(is_open | (minimum > 0))
    lots = _variables(problem, labels, arcs)
    allowances = problem.site_limits.allowances(satisfaction)
    sd = graph.sd[arcs]
    scale = _typical(sd)
    cost = _terms(graph.cost[arcs] * problem.unit, lots)

    nodes = [*labels["o"], *labels["d"], *(hub for hub in labels["h"] for _ in range(2))]
    gates = []
    if has_choice(graph):
        gates = [f"open_{nodes[node]}" for node in graph.gates.node]
        cost += map("+ {!r} {}".format, graph.gates.cost.tolist(), gates)

    lines = [
        f"\\ The least budget at preference {min_preference!r} or more",
        f"\\ and satisfaction {float(satisfaction)!r} or more.",
        f"\\ Confidence {risk.confidence!r}, risk {risk.measure}, correlation {risk.correlation!r}",
        f"\\ x_ORIGIN_DESTINATION counts lots of {problem.unit!r}. The budget is the mean cost",
        f"\\ plus {risk.multiplier!r} sds, and the sd is spread times {scale * problem.unit:.15g}.",
        *(_HUB_NOTE if problem.hubs else ()),
        *_legend(legend),
        "Minimize",
        *_row("budget:", [*cost, f"+ {risk.multiplier * scale * problem.unit!r} spread"]),
        "Subject To",
        *_node_rows(problem, arcs, lots, nodes, allowances),
        *(f" closed_{lots[at]}: {lots[at]} <= 0" for at in np.flatnonzero(~is_open[arcs])),
        *(_gate_rows(graph, arcs, lots, gates, allowances) if gates else ()),
        *_cone_rows(sd / scale, lots, risk.correlation),
        "Bounds",
        *_bounds(lots, minimum[arcs].tolist(), capacity[arcs].tolist()),
        "General",
        *_row("", lots),
        *(["Binary", *_row("", gates)] if gates else ()),
        "End",
    ]
    return "\n".join(lines) + "\n"


def _labels(prefix: str, names: Sequence[str]) -> list[str]:
    """A number makes each label unique, and what is safe of the name makes it readable."""
    labels = []
    for number, name in enumerate(names, 1):
        plain = unicodedata.normalize("NFKD", name).encode("ascii", "ignore").decode()
        word = "".join(re.findall("[A-Za-z0-9]+", plain))[:_LONGEST_LABEL]
        labels.append(f"{prefix}{number}_{word}".rstrip("_"))
    return labels


def _variables(problem: Problem, labels: dict[str, list[str]], arcs: Ints) -> list[str]:
    graph = problem.graph
    routes, links = arcs[arcs < graph.routes], arcs[arcs >= graph.routes] - graph.routes
    codes = {"o": problem.route_origin, "d": problem.route_destination}
    codes |= {"m": problem.route_mode} if problem.modes else {}
    parts = [[labels[kind][at] for at in codes[kind][routes].tolist()] for kind in codes]
    slots = (divmod(slot, len(problem.hubs)) for slot in graph.link_slots[links].tolist())
    return [
        *("_".join(("x", *route)) for route in zip(*parts, strict=True)),
        *(f"{_LINKS[kind]}_{labels['h'][hub]}" for kind, hub in slots),
    ]


def _legend(names: dict[str, str]) -> Iterator[str]:
    for label, name in zip(names, map(printable, names.values()), strict=True):
        yield f"\\ {label} = {name[:_LEGEND_WIDTH]}"
        for start in range(_LEGEND_WIDTH, len(name), _LEGEND_WIDTH):
            yield f"\\   ... {name[start : start + _LEGEND_WIDTH]}"


def _typical(sd: Floats) -> float:
    """A power of ten near the sds. Solvers drop the squares of small ones as if they were 0."""
    return float(10.0 ** round(np.log10(sd[sd > 0]).mean())) if sd.any() else 1.0


def _node_rows(
    problem: Problem, arcs: Ints, lots: list[str], nodes: list[str], allowances: Ints
) -> Iterator[str]:
    """What each site sends or receives, and what each of a hub's nodes gains."""
    graph, m = problem.graph, len(problem.origins)
    rows = [("supply", f"<= {limit}") for limit in allowances[:m].tolist()]
    rows += [("demand", f">= {-limit}") for limit in allowances[m:].tolist()]
    rows += [("intake", "= 0"), ("dispatch", "= 0")] * len(problem.hubs)
    terms: list[list[str]] = [[] for _ in rows]
    ends = zip(graph.tail[arcs].tolist(), graph.head[arcs].tolist(), lots, strict=True)
    for tail, head, variable in ends:
        terms[tail].append(f"{'+' if tail < graph.sites else '-'} {variable}")
        terms[head].append(f"+ {variable}")
    for (kind, limit), node, row in zip(rows, nodes, terms, strict=True):
        # A site with no open route still has its limit, and a row cannot be empty.
        yield from _row(f"{kind}_{node}:", [*(row or ["0 spread"]), limit])


def _gate_rows(
    graph: Graph, arcs: Ints, lots: list[str], gates: list[str], allowances: Ints
) -> Iterator[str]:
    """A row for each arc, and one for each origin's total, which solvers bound far better."""
    gate_at = dict(zip(graph.gates.node.tolist(), gates, strict=True))
    most = most_useful(graph, allowances)[arcs].tolist()
    sent: dict[int, list[str]] = {}
    for tail, variable, limit in zip(graph.tail[arcs].tolist(), lots, most, strict=True):
        if tail in gate_at:
            sent.setdefault(tail, []).append(f"+ {variable}")
            yield from _row(f"uses_{variable}:", [variable, f"- {limit} {gate_at[tail]}", "<= 0"])
    for tail, terms in sent.items():
        if tail < graph.sites:
            gate = gate_at[tail]
            yield from _row(f"total_{gate}:", [*terms, f"- {allowances[tail]} {gate}", "<= 0"])
    yield from (f" kept_{gate}: {gate} = 1" for gate in compress(gates, graph.gates.kept))
    if graph.gates.most is not None:
        yield from _row("most_open:", [*(f"+ {gate}" for gate in gates), f"<= {graph.gates.most}"])


def _cone_rows(sd: Floats, lots: list[str], correlation: float) -> Iterator[str]:
    squares = _terms((1 - correlation) * sd * sd, (f"{variable} ^2" for variable in lots))
    if correlation:
        shares = _terms(math.sqrt(correlation) * sd, lots)
        yield from _row("factor:", [*shares, "- common", "= 0"])
        squares.append("+ common ^2")
    if squares:
        yield from _row("cone:", ["[", *squares, "- spread ^2", "] <= 0"])


def _bounds(lots: list[str], minimum: list[int], capacity: list[int]) -> Iterator[str]:
    for variable, least, most in zip(lots, minimum, capacity, strict=True):
        if most < UNLIMITED:
            yield f" {least} <= {variable} <= {most}"
        elif least:
            yield f" {variable} >= {least}"
    yield " spread >= 0"


def _terms(coefficients: Floats, variables: Iterable[str]) -> list[str]:
    pairs = zip(coefficients.tolist(), variables, strict=True)
    return [f"+ {coefficient!r} {variable}" for coefficient, variable in pairs if coefficient]


def _row(heading: str, terms: Iterable[str]) -> Iterator[str]:
    line = f" {heading}"
    for term in terms:
        if len(line) + len(term) >= _LINE_WIDTH:
            yield line
            line = "  "
        line += f" {term}"
    yield line
