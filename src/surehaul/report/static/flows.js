// The chosen plan's flows: on the map, as a Sankey diagram, or as a matrix.

const MOST_MATRIX_ORIGINS = 100;
const MOST_MATRIX_DESTINATIONS = 400;
const MODE_COLOURS = [MAIN, "#6a4fc2", "#2b7bd6", "#7d8a12", "#c23b86", "#5c6b70"];

const sitesOf = (rows, side) => [...new Set(rows.map((row) => row[side]))];

const flowText = (row) => `${chartText(routeName(row))}<br>${row.whole ? `${roughly(row.quantity)} of ${quantity(row.whole)}` : quantity(row.quantity)} at preference ${brief(row.preference)}`;
const orangeNote = (rows) => (rows.some((row) => row.holdsBack) ? " Orange routes hold preference back." : "");

// Each mode has a colour, unless there is only one or there are too many to tell apart.
const modeCounts = overview.modes.map(() => 0);
for (const mode of routes.mode) modeCounts[mode]++;
const usedModes = descending([...new Set(routes.mode)], (mode) => modeCounts[mode]).map((mode) => modeNames[mode]);
const colouredModes = usedModes.length > 1 && usedModes.length <= MODE_COLOURS.length ? usedModes : [];
const colourOf = (row) => (row.holdsBack ? ACCENT : (MODE_COLOURS[colouredModes.indexOf(row.mode)] ?? MAIN));

// What each site sends or receives in these shipments, whichever is more.
function volumes(rows) {
  const [sent, received] = [new Map(), new Map()];
  for (const row of rows) {
    sent.set(row.origin, (sent.get(row.origin) ?? 0) + row.quantity);
    received.set(row.destination, (received.get(row.destination) ?? 0) + row.quantity);
  }
  for (const [site, total] of received) sent.set(site, Math.max(total, sent.get(site) ?? 0));
  return sent;
}

function drawMatrix(plan, shipments) {
  const volume = volumes(shipments);
  const busiest = (rows, side, most) => descending(sitesOf(rows, side), (site) => volume.get(site)).slice(0, most);
  const places = (sites) => new Map(sites.map((site, place) => [site, place]));
  const rowOf = places(busiest(shipments, "origin", MOST_MATRIX_ORIGINS));
  const served = shipments.filter((row) => rowOf.has(row.origin));
  const kept = new Set(busiest(served, "destination", MOST_MATRIX_DESTINATIONS));
  const rows = served.filter((row) => kept.has(row.destination));

  // Grouping destinations under their main origin draws the plan's regions along the diagonal.
  const mainRow = new Map(descending(rows, (row) => -row.quantity).map((row) => [row.destination, rowOf.get(row.origin)]));
  const columnOf = places(descending([...kept], (site) => -mainRow.get(site)));
  const grid = () => Array.from(rowOf, () => Array(columnOf.size).fill(null));
  const [z, hovertext] = [grid(), grid()];
  for (const row of rows) {
    const [y, x] = [rowOf.get(row.origin), columnOf.get(row.destination)];
    hovertext[y][x] = z[y][x] ? `${hovertext[y][x]}<br>${flowText(row)}` : flowText(row);
    z[y][x] += row.quantity;
  }

  const width = chartWidth("flow-chart");
  const height = Math.min(140 + 26 * rowOf.size, 720);
  const siteAxis = (title, sites, room, more) => {
    const labelled = room / sites.size >= 11;
    return axis(labelled ? "" : counted(sites.size, title), {
      tickvals: labelled ? [...sites.values()] : [],
      ticktext: labelled ? [...sites.keys()].map((site) => chartText(shortened(names[site], width < NARROW ? 12 : 24))) : [],
      tickfont: { size: 10 },
      ticklabeloverflow: "allow", // they have their margin, and checking each one triples the time
      showgrid: false,
      ...more,
    });
  };
  const gap = width / columnOf.size > 12 ? 1 : 0;
  const colorbar = { thickness: 8, outlinewidth: 0, xpad: 4, len: 200, lenmode: "pixels" };
  const trace = { type: "heatmap", z, zmin: 0, zmax: largest(z.map(largest)), hovertext, hoverinfo: "text", hoverongaps: false };
  draw("flow-chart", [{ ...trace, colorscale: SHADES, colorbar, xgap: gap, ygap: gap }], {
    height,
    plot_bgcolor: "#f6f8f8",
    xaxis: siteAxis("destination", columnOf, width - 150),
    yaxis: siteAxis("origin", rowOf, height - 100, { autorange: "reversed" }),
  });
  const part = rows.length < shipments.length ? ` Only the ${counted(rows.length, "shipment")} between the busiest sites are drawn.` : "";
  return `Rows are origins, and columns destinations, grouped by their main origin.${hubs.length ? " Hubs are both." : ""} Darker cells carry more.${part}`;
}

function showFlows(plan) {
  const rows = hubs.length ? showTrace(plan) : plan.shipments;
  const view = state.view ?? (overview.coordinates ? "map" : hubs.length || fitsSankey(rows) ? "sankey" : "matrix");
  for (const button of byId("views").children) button.setAttribute("aria-pressed", button.value === view);
  const chart = byId("flow-chart");
  chart.hidden = !rows.length;
  // A Sankey diagram would slide from the last plan's shape, and be printed halfway there.
  if (view === "sankey" || view !== chart.dataset.view) Plotly.purge(chart);
  chart.dataset.view = view;
  const drawView = { map: drawMap, sankey: drawSankey, matrix: drawMatrix }[view];
  byId("flow-note").textContent = rows.length ? drawView(plan, rows) : plan.shipments.length ? "" : "This plan ships nothing.";
  const modes = view === "matrix" ? [] : colouredModes.filter((mode) => rows.some((row) => row.mode === mode && !row.holdsBack));
  const keys = modes.map((mode) => {
    const key = element("span", { className: "key" }, mode || "no mode");
    key.style.setProperty("--colour", colourOf({ mode }));
    return key;
  });
  if (keys.length) byId("flow-note").append(" ", element("span", { className: "keys" }, ...keys));
}
