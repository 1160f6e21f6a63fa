"""A few sentences and a table, as a notebook shows them."""

from collections.abc import Iterable, Mapping, Sequence
from html import escape

from surehaul.base.text import printable

MOST_ROWS = 20


def table_html(
    lead: str, sentences: Iterable[str], columns: Mapping[str, Sequence[str]], footer: str
) -> str:
    def tagged(tag: str, *texts: str) -> str:
        return "".join(f"<{tag}>{escape(printable(text))}</{tag}>" for text in texts)

    rows = [f"<tr>{tagged('td', *row)}</tr>" for row in zip(*columns.values(), strict=True)]
    head = f"<thead><tr>{tagged('th', *map(str.capitalize, columns))}</tr></thead>"
    parts = [
        # The classes keep MathJax from reading names with dollar signs as formulas.
        '<div class="tex2jax_ignore mathjax_ignore">',
        f"<p>{tagged('strong', lead)} {tagged('span', ' '.join(filter(None, sentences)))}</p>",
        *([f"<table>{head}<tbody>", *rows, "</tbody></table>"] if rows else []),
        f"{footer and tagged('p', footer)}</div>",
    ]
    return "\n".join(parts)
