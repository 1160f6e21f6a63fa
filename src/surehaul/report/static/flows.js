// The chosen plan's flows: on the map, as a Sankey diagram, or as a matrix.

const MOST_BANDS = 120;
const MOST_SANKEY_SITES = 40; // on each side
const MOST_MATRIX_ORIGINS = 100;
const MOST_MATRIX_DESTINATIONS = 400;

const sitesOf = (rows, side) => [...new Set(rows.map((row) => row[side]))];

// The largest shipments that a Sankey diagram can hold and stay legible.
function sankeyRows(plan) {
  const [origins, destinations, rows] = [new Set(), new Set(), []];
  for (const row of descending(plan.shipments, (shipment) => shipment.quantity)) {
    const sites = Math.max(origins.add(row.origin).size, destinations.add(row.destination).size);
    if (rows.length === MOST_BANDS || sites > MOST_SANKEY_SITES) break;
    rows.push(row);
  }
  return rows;
}

function drawSankey(plan) {
  const rows = sankeyRows(plan);
  const [origins, destinations] = [sitesOf(rows, "origin"), sitesOf(rows, "destination")];
  const sites = [...origins, ...destinations];
  const letters = Math.min(Math.floor(chartWidth("flow-chart") / 15), 44);
  const hovertemplate = "%{customdata}<extra></extra>";
  const trace = {
    type: "sankey",
    arrangement: "fixed",
    textfont: { color: INK, size: 11 },
    node: {
      label: sites.map((site) => chartText(shortened(names[site], letters))),
      customdata: sites.map((site) => `${chartText(names[site])}<br>${quantity(plan.use[site])} in all`),
      color: sites.map((site) => (site < originCount ? INK : MAIN)),
      line: { width: 0 },
      pad: 13,
      thickness: 10,
      hovertemplate,
    },
    link: {
      source: rows.map((row) => sites.indexOf(row.origin)),
      target: rows.map((row) => sites.indexOf(row.destination)),
      value: rows.map((row) => row.quantity),
      color: rows.map((row) => (row.holdsBack ? "rgba(220,96,20,0.75)" : "rgba(15,110,108,0.22)")),
      customdata: rows.map(flowText),
      hovertemplate,
    },
  };
  const height = Math.min(140 + 22 * Math.max(origins.length, destinations.length), 860);
  draw("flow-chart", [trace], { height, margin: { l: 2, r: 2, t: 10, b: 10 } });
  const part = rows.length < plan.shipments.length ? ` Only the largest ${rows.length} shipments are drawn.` : "";
  return `From origins on the left to destinations on the right.${orangeNote(rows)}${part}`;
}

function drawMatrix(plan) {
  const busiest = (side, most) => descending(sitesOf(plan.shipments, side), (site) => plan.use[site]).slice(0, most);
  const places = (sites) => new Map(sites.map((site, place) => [site, place]));
  const rowOf = places(busiest("origin", MOST_MATRIX_ORIGINS));
  const served = plan.shipments.filter((row) => rowOf.has(row.origin));
  const kept = new Set(descending(sitesOf(served, "destination"), (site) => plan.use[site]).slice(0, MOST_MATRIX_DESTINATIONS));
  const rows = served.filter((row) => kept.has(row.destination));

  // Grouping destinations under their main origin draws the plan's regions along the diagonal.
  const mainRow = new Map(descending(rows, (row) => -row.quantity).map((row) => [row.destination, rowOf.get(row.origin)]));
  const columnOf = places(descending([...kept], (site) => -mainRow.get(site)));
  const grid = () => Array.from(rowOf, () => Array(columnOf.size).fill(null));
  const [z, hovertext] = [grid(), grid()];
  for (const row of rows) {
    z[rowOf.get(row.origin)][columnOf.get(row.destination)] = row.quantity;
    hovertext[rowOf.get(row.origin)][columnOf.get(row.destination)] = flowText(row);
  }

  const width = chartWidth("flow-chart");
  const height = Math.min(140 + 26 * rowOf.size, 720);
  const siteAxis = (title, sites, room, more) => {
    const labelled = room / sites.size >= 11;
    return axis(labelled ? "" : counted(sites.size, title), {
      tickvals: labelled ? [...sites.values()] : [],
      ticktext: labelled ? [...sites.keys()].map((site) => chartText(shortened(names[site], width < NARROW ? 12 : 24))) : [],
      tickfont: { size: 10 },
      showgrid: false,
      ...more,
    });
  };
  const gap = width / columnOf.size > 12 ? 1 : 0;
  const colorbar = { thickness: 8, outlinewidth: 0, xpad: 4, len: 200, lenmode: "pixels" };
  const trace = { type: "heatmap", z, zmin: 0, zmax: largest(rows.map((row) => row.quantity)), hovertext, hoverinfo: "text", hoverongaps: false };
  draw("flow-chart", [{ ...trace, colorscale: SHADES, colorbar, xgap: gap, ygap: gap }], {
    height,
    plot_bgcolor: "#f6f8f8",
    xaxis: siteAxis("destination", columnOf, width - 150),
    yaxis: siteAxis("origin", rowOf, height - 100, { autorange: "reversed" }),
  });
  const part = rows.length < plan.shipments.length ? ` Only the ${counted(rows.length, "shipment")} between the busiest sites are drawn.` : "";
  return `Rows are origins, and columns destinations, grouped by their main origin. Darker cells carry more.${part}`;
}

function showFlows(plan) {
  const fitting = () => (sankeyRows(plan).length === plan.shipments.length ? "sankey" : "matrix");
  const view = state.view ?? (overview.coordinates ? "map" : fitting());
  for (const button of byId("views").children) button.setAttribute("aria-pressed", button.value === view);
  const chart = byId("flow-chart");
  chart.hidden = !plan.shipments.length;
  // A Sankey diagram would slide from the last plan's shape, and be printed halfway there.
  if (view === "sankey" || view !== chart.dataset.view) Plotly.purge(chart);
  chart.dataset.view = view;
  const drawView = { map: drawMap, sankey: drawSankey, matrix: drawMatrix }[view];
  byId("flow-note").textContent = chart.hidden ? "This plan ships nothing." : drawView(plan);
}
