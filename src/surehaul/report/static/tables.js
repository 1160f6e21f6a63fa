// Tables that draw only their first rows, however many they hold.

const MORE_ROWS = 200;
const SPARE_ROWS = 4; // so few are not worth hiding behind a button

// A column is { heading, cell(row) } with optional `className` and `sortBy(row)`.
// `view` is { shown, printed }: the rows to draw on screen and on paper. A sortable table also
// takes `order`, which is { heading, sign } and is changed in place.
function showTable(id, columns, rows, view = {}) {
  const { shown = 8, printed = shown, order } = view;
  const box = byId(id);
  const sortBy = columns.find((column) => column.heading === order?.heading)?.sortBy;
  const sorted = sortBy ? [...rows].sort((a, b) => order.sign * compare(sortBy(a), sortBy(b))) : rows;
  const most = paper.printing ? printed : shown;
  const visible = rows.length <= most + SPARE_ROWS ? sorted : sorted.slice(0, most);

  const redraw = (changes, focus) => {
    showTable(id, columns, rows, { ...view, ...changes });
    (box.querySelector(focus) ?? box.firstChild).focus({ preventScroll: true });
  };
  const head = columns.map((column) => headingCell(column, order, () => redraw({}, "[aria-sort] button")));
  const body = visible.map((row) =>
    element("tr", {}, ...columns.map(({ cell, className = "" }) => element("td", { className }, cell(row)))),
  );
  const table = element("table", {}, element("thead", {}, element("tr", {}, ...head)), element("tbody", {}, ...body));
  box.replaceChildren(...(rows.length ? [element("div", { className: "overflow", tabIndex: -1 }, table)] : []));

  if (visible.length < rows.length) {
    const more = element(
      "button",
      { type: "button", className: "link screen-only", onclick: () => redraw({ shown: shown + MORE_ROWS }, ".more button") },
      rows.length - shown > MORE_ROWS ? `Show ${MORE_ROWS} more` : "Show all",
    );
    box.append(element("p", { className: "more" }, `${quantity(visible.length)} of ${quantity(rows.length)} shown. `, more));
  }
}

function headingCell({ heading, className = "", sortBy }, order, redraw) {
  if (!sortBy) return element("th", { className, scope: "col" }, heading);
  const onclick = () => {
    const first = className.includes("name") ? 1 : -1;
    Object.assign(order, { heading, sign: order.heading === heading ? -order.sign : first });
    redraw();
  };
  const cell = element("th", { className, scope: "col" }, element("button", { type: "button", onclick }, heading));
  if (order.heading === heading) cell.setAttribute("aria-sort", order.sign > 0 ? "ascending" : "descending");
  return cell;
}

const collator = new Intl.Collator("en", { numeric: true });
const compare = (a, b) => (typeof a === "string" ? collator.compare(a, b) : a - b);

// Rows that are already text.
function showTextTable(id, headings, rows) {
  const columns = headings.map((heading, place) => ({
    heading,
    cell: (row) => row[place],
    className: place ? "" : "name",
  }));
  showTable(id, columns, rows);
}

function meter(share, text, className = "") {
  const fill = element("span", { className });
  fill.style.width = `${100 * Math.min(share, 1)}%`;
  return element("span", { className: "meter" }, element("span", { className: "track" }, fill), element("span", {}, text));
}
