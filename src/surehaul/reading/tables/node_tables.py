"""One table of nodes in place of supply and demand: signed, sorted by kind, or in two columns."""

import re
from collections.abc import Callable, Mapping
from dataclasses import replace

import numpy as np

from surehaul.base.arrays import Mask
from surehaul.base.errors import InputError
from surehaul.base.text import name_list
from surehaul.reading.formats.cells import Cells, cell_text, quoted
from surehaul.reading.tables.compounds import NET
from surehaul.reading.tables.ends import Ends
from surehaul.reading.tables.headings import VAGUE, Vocabulary, heading_words
from surehaul.reading.tables.matrix import NO_ROUTE, rough_figures
from surehaul.reading.tables.merging import renamed
from surehaul.reading.tables.numerals import is_number, read_numbers
from surehaul.reading.tables.site_names import name_key
from surehaul.reading.tables.table import Table
from surehaul.reading.tables.vocabulary import NAME_COLUMN, NAMES, SITE_COLUMN

_KIND_HEADING = re.compile(r"(?:\w+ )?(?:type|kind|role|category|tier|echelon|class)")
_KINDS = {
    "supply": r"suppl(?:y|ier)|source|origin|plant|factor(?:y|ie)|mill|producer|production|mine",
    "demand": r"demand|sink|destination|customer|client|store|shop|market|retail(?:er)?|consumer",
    "hubs": r"hub|depot|warehouse|dc|distribution cent(?:re|er)|trans+hip\w*|transit|cross ?dock"
    r"|intermediate|terminal|port|junction",
}
_OWN = {
    "supply": ("supply", "max_supply", "cost", "fixed_cost", "latitude", "longitude"),
    "demand": ("demand", "min_demand", "latitude", "longitude"),
    "hubs": ("throughput", "cost", "fixed_cost", "latitude", "longitude"),
}


def node_table(table: Table, words: Mapping[str, Vocabulary]) -> Table | None:
    """`table` with a `site`, and either a `net` figure or a supply and a demand, if it has them."""
    site = next(name for name in table.columns if name in NAMES.values())
    cells: dict[str, Callable[[], Cells]] = {
        table.headings.get(name, name): (lambda own=own: own)
        for name, own in table.columns.items()
        if name != site
    } | dict(table.unread)
    texts = list(cells)
    found = {
        n: texts[at[0]] for role in NAME_COLUMN for n, at in words[role].candidates(texts).items()
    }
    plain = [
        side
        for side in SITE_COLUMN
        if side in found and words[side].meanings(found[side])[0][0] != VAGUE
    ]
    headings = {name: found[name] for own in _OWN.values() for name in own if name in found}
    if headings.get("throughput") == headings.get("supply"):
        headings.pop("throughput", None)
    if kind := next((text for text in texts if _sorts_nodes(text, cells[text])), ""):
        headings["kind"] = kind
    signed = [text for text in texts if re.fullmatch(NET, heading_words(text))]
    if signed or len(plain) < 2:
        figures = [headings.pop(side) for side in (*plain, *SITE_COLUMN) if side in headings]
        if not (signed or figures):
            return None
        headings["net"] = (signed or figures)[0]
        values = rough_figures(cells[headings["net"]]().values)
        if "kind" not in headings and not values.min() < 0 < values.max():
            return None
    return Table(
        table.label,
        {"site": table.columns[site], **{name: cells[text]() for name, text in headings.items()}},
        headings,
        {text: column for text, column in cells.items() if text not in headings.values()},
        notes=table.notes,
    )


def split_nodes(nodes: Table, ends: Ends, mark: str | None, hubs: bool) -> dict[str, Table]:
    """The supply and demand tables, and with `hubs`, one of the nodes that pass goods on."""
    keys = list(map(name_key, nodes.text("site")))
    left, reached, looped = (
        np.array([key in names for key in keys], bool)
        for names in (ends.left, ends.reached, ends.looped)
    )
    kinds = np.array(
        [_kind(text) for text in nodes.text("kind")] if "kind" in nodes else [""] * len(keys)
    )
    signed = "net" in nodes
    if signed:
        nodes = _by_side(nodes, kinds, left & ~reached, reached & ~left, mark)
    blank = {side: _is_blank(nodes.columns[side]) for side in SITE_COLUMN}
    has = {side: _is_some(nodes.columns[side]) & ~blank[side] for side in SITE_COLUMN}
    limit = nodes.headings.get("net", nodes.headings.get("supply", ""))
    capacity = "capacit" in limit.casefold() or (
        signed and not re.search("suppl|stock", limit, re.I)
    )
    limited = (kinds == "hubs") & has["supply"] & capacity & ("throughput" not in nodes)
    stocked = has["supply"] & ~limited
    relays = reached & (left | stocked) & (signed | ~(looped | (stocked & has["demand"])))
    relays = (relays | (kinds == "hubs")) & hubs
    if not signed and capacity and (relays & stocked & (kinds != "supply")).any():
        relays[:] = limited[:] = False  # a hub's limit or a plant's: the user is asked
    limited &= relays
    # A table with every figure filled in may list each site on both sides, as it always could.
    whole = not (signed or relays.any() or blank["supply"].any() or blank["demand"].any())
    whole &= len(nodes.columns) + len(nodes.unread) > 3
    rows = {
        "supply": whole | (has["supply"] & ~limited) | ((left | looped) & ~relays),
        "demand": whole | has["demand"] | ((reached | looped) & ~relays),
    }
    lacking = blank["supply"] & blank["demand"] & (not signed)
    tables = {side: _side(nodes, side, rows[side], lacking) for side in rows}
    if relays.any():
        if limited.any():
            cells = nodes.columns["supply"]
            limits = replace(cells, values=np.where(limited, cells.values.astype(object), ""))
            nodes = nodes.with_column("throughput", limits, limit)
        # The costs of a node with goods of its own are the costs of supplying them.
        for name in {"cost", "fixed_cost"} & nodes.columns.keys():
            cells = nodes.columns[name]
            own = replace(cells, values=np.where(rows["supply"], "", cells.values.astype(object)))
            nodes = nodes.with_column(name, own, nodes.headings[name])
        tables["hubs"] = _own(nodes, "hubs").take(np.flatnonzero(relays))
        names = [quoted(name) for name in tables["hubs"].text("hub")]
        nodes.notes.append(f"These nodes pass goods on, and so are hubs: {name_list(names, 4)}.")
    return tables


def _side(nodes: Table, side: str, rows: Mask, lacking: Mask) -> Table:
    """A blank is 0, but for a node that has no figure at all."""
    cells = nodes.columns[side]
    zeros = _is_blank(cells) & ~lacking
    filled = replace(cells, values=np.where(zeros, 0.0, cells.values.astype(object)))
    heading = nodes.headings.get(side, side)
    return _own(nodes.with_column(side, filled, heading), side).take(np.flatnonzero(rows))


def _own(nodes: Table, role: str) -> Table:
    own = nodes.without(*nodes.columns.keys() - {"site", *_OWN[role]})
    return renamed(own, site=NAME_COLUMN[role])


def _by_side(
    nodes: Table, kinds: np.ndarray, sources: Mask, sinks: Mask, mark: str | None
) -> Table:
    """A supply and a demand from the one figure. A cell that is no number stays, to be reported."""
    cells, heading = nodes.columns["net"], nodes.headings["net"]
    numbers = read_numbers(cells, mark, nodes.columns.values())
    values = np.nan_to_num(numbers.values)
    if values.min() < 0:
        sign = _supply_sign(
            nodes, values, sources | (kinds == "supply"), sinks | (kinds == "demand")
        )
        supplies = (sign * values > 0) | ((values == 0) & sources)
        nodes.notes.append(
            f"Took {'negative' if sign < 0 else 'positive'} figures under {quoted(heading)} as "
            "supply, and the others as demand."
        )
    else:
        supplies = kinds != "demand"
        for row in np.flatnonzero((kinds == "") & (values != 0))[:1].tolist():
            raise InputError(
                f"{nodes.place(row, 'kind')}: {quoted(nodes.text('kind')[row])} is no kind of "
                "node. Write supply, demand or hub"
            )
    bad = (numbers.bad & ~_is_blank(cells)) | numbers.percent
    figures = np.where(bad, cells.values.astype(object), np.abs(values))
    for side, own in (("supply", supplies), ("demand", ~supplies)):
        column = replace(cells, values=np.where(own, figures, 0.0))
        nodes = replace(nodes, columns={**nodes.columns, side: column})
    return nodes


def _supply_sign(nodes: Table, values: np.ndarray, sources: Mask, sinks: Mask) -> int:
    """The heading says which sign supplies, or else the nodes that routes only leave or reach."""
    heading = nodes.headings["net"]
    said = {side for side in SITE_COLUMN if side in heading.casefold()}
    signs = set(np.sign(np.concatenate([values[sources], -values[sinks]])).tolist()) - {0}
    if len(said) == 1:
        sign = 1 if "supply" in said else -1
        signs = set() if signs == {-sign} else {sign}
    if len(signs) != 1:
        raise InputError(
            f"{nodes.label}: the routes leave in doubt which sign under {quoted(heading)} is a "
            'supply. Head the column "supply" if positive figures are, or else "demand"'
        )
    return int(signs.pop())


def _kind(text: str) -> str:
    words = heading_words(text)
    fitting = (
        k for k, names in _KINDS.items() if re.fullmatch(rf"(?:{names})s?(?: node| point)?", words)
    )
    return next(fitting, "")


def _sorts_nodes(heading: str, cells: Callable[[], Cells]) -> bool:
    if not _KIND_HEADING.fullmatch(heading_words(heading)):
        return False
    return set(map(_kind, cells().distinct_text()[0])) >= set(SITE_COLUMN)


def _is_blank(cells: Cells) -> Mask:
    marks = NO_ROUTE - {"m", "inf", "∞"}
    return np.array([cell_text(cell).casefold() in marks for cell in cells.values.tolist()], bool)


def _is_some(cells: Cells) -> Mask:
    words = np.array([not is_number(cell) for cell in cells.values.tolist()], bool)
    some: Mask = words | (rough_figures(cells.values) != 0)
    return some
