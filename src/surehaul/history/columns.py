"""Finds the columns of a history, and refuses one whose costs cannot be compared."""

import re
from dataclasses import replace

import numpy as np

from surehaul.base.errors import InputError
from surehaul.base.text import name_list
from surehaul.history.options import HistoryOptions
from surehaul.reading.formats.cells import Block, Cells, objects, quoted
from surehaul.reading.formats.loading import Loader
from surehaul.reading.tables.headings import Vocabulary, heading_key
from surehaul.reading.tables.numerals import currency_named, decimal_mark
from surehaul.reading.tables.site_names import name_key
from surehaul.reading.tables.table import Table, best_block, sheets_named
from surehaul.reading.tables.vocabulary import vocabularies

SCORES = ("due_date", "on_time", "rating")
_ENDS = ("origin", "destination")
_COLUMNS = (*_ENDS, "lane", "mode", "quantity", "total_cost", "rate", "date", *SCORES)
_OPTIONAL = ("mode", "quantity", "date")  # "-" leaves one of these unread
_MODES = ("mode", "transport mode", "mode of transport", "carrier", "service")
_LIKE_A_MODE = re.compile(r"\b(mode|carrier|service)\b")
_CURRENCY_HEADING = re.compile(r"currency|^(ccy|curr?|devise|wahrung|moneda|moeda|valuta)$")
_PER_DISTANCE = re.compile(r"(?<![a-z])(t?km|kilomet(er|re)s?|mi|miles?)(?![a-z])")
# The plainest first: a dash also stands inside names.
_JOINS = (r"-+>|=+>|[→⇒➔➜⟶>]", r"\s(?i:to)\s", r"\s[-–—]\s", r"[|;]", r"[–—]", "/", "-", "_")
_FIRST_ROWS = 50


def history_table(options: HistoryOptions) -> Table:
    """It has an origin and a destination, and either a total cost with a quantity or a rate."""
    chosen, mark = _chosen(options), decimal_mark(options.decimal)
    loader = Loader(options.encoding)
    sheets = loader.sheets(options.history, "history")
    if options.sheet is not None:
        sheets = sheets_named(sheets, options.sheet)
    fitting = []
    for words in _vocabularies(chosen):
        block = best_block(sheets, words, "history")
        fitting.append((len(words.missing(block.headings)), block, words))
        if not fitting[-1][0]:
            break
    _, block, words = min(fitting, key=lambda fit: fit[0])
    if "mode" not in chosen:
        words = replace(words, chosen={**words.chosen, "mode": _mode_heading(block)})
    table = replace(Table.of(block, words), decimal=mark, notes=loader.notes, files=loader.files)
    _check_one_currency(block, table)
    if "rate" in table and "rate" not in chosen:
        _check_rate_heading(table)
    if "mode" not in chosen:
        table.notes.extend(_mode_notes(table))
    return _with_ends(table) if "lane" in table else table


def flag(name: str) -> str:
    return f"--{name.replace('_', '-')}"


def _chosen(options: HistoryOptions) -> dict[str, str]:
    """The headings that the user named, with "" for a column to leave unread."""
    given = vars(options)
    named = {name: given[name] for name in _COLUMNS if given.get(name) is not None}
    unread = {name: "" for name in _OPTIONAL if named.get(name) == "-"}
    named = {name: heading for name, heading in named.items() if name not in unread}
    for name, heading in named.items():
        if not isinstance(heading, str) or not heading.strip():
            raise InputError(f"{flag(name)} must name a column, not {heading!r:.60}")
        same = [
            flag(key) for key, text in named.items() if name_key(str(text)) == name_key(heading)
        ]
        if len(same) > 1:
            raise InputError(
                f"{name_list(same)} name the same column, {quoted(heading)}: each needs its own"
            )
    for rivals in (("total_cost", "rate"), ("origin", "lane"), ("destination", "lane"), SCORES):
        if len(flags := [flag(name) for name in rivals if name in named]) > 1:
            raise InputError(f"give only one of {name_list(flags)}")
    if given.get("preference_scale") is not None and "rating" not in named:
        raise InputError("--preference-scale needs --rating COLUMN")
    return named | unread


def _vocabularies(chosen: dict[str, str]) -> list[Vocabulary]:
    """Each way to give the ends and the cost that the user's choices allow, the usual first."""
    sites = vocabularies({})["routes"].aliases
    # A bare "cost" is never guessed at: it is a total in some files and a rate in others.
    aliases = {"quantity": ("qty", "units", "volume", "weight"), "lane": ("route",)}
    aliases_of = {**aliases, **{end: sites[end] for end in _ENDS}}

    def allowed(*ways: tuple[str, ...]) -> list[tuple[str, ...]]:
        asked = [way for way in ways if chosen.keys() & set(way) - {"quantity"}]
        return asked or list(ways)

    extras = [*_OPTIONAL, *(name for name in SCORES if name in chosen)]
    return [
        Vocabulary(
            {name: aliases_of.get(name, ()) for name in (*ends, *cost, *extras)},
            [*ends, *cost],
            chosen={"mode": "", **chosen},
            option=_column_option,
        )
        for ends in allowed(_ENDS, ("lane",))
        for cost in allowed(("quantity", "total_cost"), ("rate",))
    ]


def _column_option(name: str) -> str:
    if name in ("rate", "total_cost"):
        return "--rate COLUMN if it is for one unit, or --total-cost COLUMN"
    return f"{flag(name)} COLUMN"


def _mode_heading(block: Block) -> str:
    present = {heading_key(heading): heading for heading in block.headings}
    return next((present[key] for key in map(heading_key, _MODES) if key in present), "")


def _mode_notes(table: Table) -> list[str]:
    said = []
    if "mode" in table:
        heading = quoted(table.headings["mode"])
        said.append(f"Each {heading} of a lane is a route of its own. --mode - pools them.")
    for heading in table.ignored:
        if _LIKE_A_MODE.search(heading.lower().replace("_", " ")):
            said.append(f"To tell routes apart by {quoted(heading)}, name it with --mode.")
    return said[:2]


def _check_rate_heading(table: Table) -> None:
    heading = quoted(table.headings["rate"])
    if _PER_DISTANCE.search(heading.lower()):
        raise InputError(
            f"{table.label}: {heading} is not the cost of a whole route. Name the column that is, "
            "with --rate COLUMN or --total-cost COLUMN"
        )
    table.notes.append(f"Took {heading} as the cost of one unit.")


def _check_one_currency(block: Block, table: Table) -> None:
    """A cost whose heading names its currency has been converted already."""
    cost = table.headings.get("rate") or table.headings["total_cost"]
    converted = any(map(currency_named, re.findall(r"[^\W\d_]+|[$€£¥₹]", cost)))
    for position, heading in enumerate(block.headings):
        if not heading or heading in table.headings.values():
            continue
        cells = block.column(position)
        if not (_CURRENCY_HEADING.search(heading_key(heading)) or _holds_currencies(cells)):
            continue
        texts, codes = cells.distinct_text()
        named = [(text, code) for code, text in enumerate(texts) if re.search(r"[^\d.,\s-]", text)]
        kinds = {_currency(text): code for text, code in named}
        if len(kinds) < 2:
            continue
        if converted:
            table.notes.append(
                f"Took {quoted(cost)} to be in one currency, unlike {quoted(heading)}."
            )
            continue
        first, second = (int(np.argmax(codes == code)) for code in list(kinds.values())[:2])
        raise InputError(
            f"{cells.place(second)}: {quoted(cells.values[second])} is another currency than "
            f"{quoted(cells.values[first])} at {cells.place(first)}: convert the costs to one. "
            f"If they already are, name it in their heading, as in {quoted(f'{cost} (EUR)')}"
        )


def _currency(text: str) -> str:
    return currency_named(text) or currency_named(heading_key(text)) or heading_key(text)


def _holds_currencies(cells: Cells) -> bool:
    texts = set(cells.take(np.arange(min(len(cells), _FIRST_ROWS))).text()) - {""}
    return bool(texts) and all(map(currency_named, texts))


def _with_ends(table: Table) -> Table:
    """One sign parts the ends in the whole column. A lane without it has blank ends."""
    lanes = table.columns["lane"]
    texts, codes = lanes.distinct_text()
    pairs = max(
        ([re.split(join, text) for text in texts] for join in _JOINS),
        key=lambda pairs: sum(len(pair) == 2 for pair in pairs),
    )
    ends = {
        end: replace(
            lanes,
            values=objects([pair[at].strip() if len(pair) == 2 else "" for pair in pairs])[codes],
        )
        for at, end in enumerate(_ENDS)
    }
    return replace(table, columns={**table.columns, **ends})
