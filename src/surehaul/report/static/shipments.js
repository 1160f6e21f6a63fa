// The table of shipments: searched, sorted and downloaded.

const shipmentOrder = { heading: "Quantity", sign: -1 };

const shipmentColumns = [
  { heading: "Origin", className: "name", sortBy: (row) => names[row.origin] },
  { heading: "Destination", className: "name", sortBy: (row) => names[row.destination] },
  ...(overview.modes.length ? [{ heading: "Mode", className: "name", sortBy: (row) => row.mode }] : []),
  { heading: "Quantity", sortBy: (row) => row.quantity, format: quantity },
  { heading: "Preference", className: "wide-only", sortBy: (row) => row.preference, format: brief },
  { heading: "Expected cost", className: "wide-only", sortBy: (row) => row.cost, format: money },
  { heading: "Share of risk", className: "wide-only", sortBy: (row) => row.share, format: percent },
].map(({ format = String, ...column }) => ({ ...column, cell: (row) => format(column.sortBy(row)) }));

// Case and accents do not count: "cote" finds Côte d'Ivoire.
const folded = (text) => text.normalize("NFD").replace(/[\u0300-\u036f]/g, "").toLowerCase();
const foldedNames = names.map(folded);
const foldedModes = new Map(usedModes.map((mode) => [mode, folded(mode)]));

function showShipments(plan) {
  const search = byId("search").value.trim();
  const words = folded(search).split(/\s+/);
  const rows = plan.shipments.filter((row) =>
    words.every((word) => [foldedNames[row.origin], foldedNames[row.destination], foldedModes.get(row.mode)].some((text) => text?.includes(word))),
  );
  const all = counted(plan.shipments.length, "shipment");
  const total = quantity(inUnits(sum(rows.map((row) => row.lots))));
  byId("found").textContent = search
    ? `“${search}” is in ${quantity(rows.length)} of ${all}, carrying ${total}. The download has them all.`
    : `${all}, carrying ${total}${hubs.length ? " when each leg is counted" : ""}.`;
  showTable("shipments", shipmentColumns, rows, { shown: 15, printed: 300, order: shipmentOrder });
}

// As in Surehaul's other CSV files, an apostrophe keeps a spreadsheet from seeing a formula.
function csvCell(value) {
  if (typeof value === "number") return String(value);
  const text = /^'*(\s*[=+\-@]|[\t\r])/.test(value) ? `'${value}` : value;
  return `"${text.replaceAll('"', '""')}"`;
}

function downloadShipments(plan) {
  const ifModes = (cell) => (overview.modes.length ? [cell] : []);
  const route = (row) => [overview.names[row.origin], overview.names[row.destination], ...ifModes(overview.modes[routes.mode[row.route]])];
  const rows = plan.shipments.map((row) =>
    [...route(row), row.quantity, row.preference, Number(row.cost.toPrecision(15)), row.share].map(csvCell),
  );
  const text = [["origin,destination", ...ifModes("mode"), "quantity,preference,expected_cost,risk_share"], ...rows, ""].join("\r\n");
  const mark = /[^\0-\x7f]/.test(text) ? "\ufeff" : ""; // Excel needs it to see UTF-8
  const href = URL.createObjectURL(new Blob([mark, text], { type: "text/csv" }));
  element("a", { href, download: `plan-${plan.index + 1}.csv` }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}
