// Flows on plain longitude and latitude axes. Plotly's own maps would fetch their outlines,
// so the land is a picture that comes with the page.

const LINE_WIDTHS = [0.8, 1.6, 2.8, 4.2, 6];
const MOST_HOVER_POINTS = 500;
const MOST_LABELS = 120;

const flowText = (row) =>
  `${chartText(routeName(row))}<br>${quantity(row.quantity)} at preference ${brief(row.preference)}`;

// Ranges and a height at which a mile east is as long as a mile north, at the middle latitude.
function mapFrame(xs, ys, width) {
  const middle = (values) => (least(values) + largest(values)) / 2;
  const extent = (values) => Math.max(largest(values) - least(values), 0.01);
  const squeeze = Math.max(Math.cos((middle(ys) * Math.PI) / 180), 0.2);
  const scale = Math.min((width - 70) / (extent(xs) * squeeze), 400 / extent(ys)); // pixels a degree north
  const height = Math.max(extent(ys) * scale + 60, 240);
  const around = (centre, span) => [centre - span / 2, centre + span / 2];
  const [x, y] = [around(middle(xs), width / scale / squeeze), around(middle(ys), height / scale)];
  const pixel = (site) => [(xs[site] - x[0]) * scale * squeeze, (ys[site] - y[0]) * scale];
  return { x, y, width, height, pixel };
}

function degreeAxis([from, to], count, [negative, positive]) {
  const step = [0.001, 0.01, 0.1, 0.5, 1, 2, 5, 10, 20, 30, 60].find((size) => (to - from) / size <= count) ?? 90;
  const tickvals = [];
  for (let tick = Math.ceil(from / step); tick * step < to; tick++) tickvals.push(tick * step);
  const ticktext = tickvals.map((tick) => {
    const degrees = tick - 360 * Math.round(tick / 360);
    if (positive === "N" && Math.abs(tick) > 90) return "";
    return `${brief(Math.abs(degrees))}°${degrees < 0 ? negative : degrees > 0 ? positive : ""}`;
  });
  return axis("", { range: [from, to], tickvals, ticktext, tickfont: { size: 10 }, gridcolor: "#fff", showgrid: !overview.land, automargin: false });
}

// Names for as many of `sites` as fit, in order, each on the first side where it covers nothing.
function siteLabels(sites, frame, xs, ys) {
  const taken = sites.map(frame.pixel).map(([x, y]) => [x - 4, y - 4, x + 4, y + 4]);
  const free = ([left, bottom, right, top]) =>
    left >= 0 && right <= frame.width && bottom >= 0 && top <= frame.height &&
    taken.every((box) => right < box[0] || left > box[2] || top < box[1] || bottom > box[3]);
  const ruler = Object.assign(element("canvas", {}).getContext("2d"), { font: `11px ${style.fontFamily}` });
  return sites.flatMap((site) => {
    const text = shortened(names[site], 20);
    const [x, y] = frame.pixel(site);
    const half = ruler.measureText(text).width / 2 + 2;
    for (const [xshift, yshift] of [[0, 15], [0, -15], [half + 8, 0], [-half - 8, 0]]) {
      const box = [x + xshift - half, y + yshift - 7, x + xshift + half, y + yshift + 7];
      if (!free(box)) continue;
      taken.push(box);
      const look = { font: { size: 11, color: INK }, bgcolor: "rgba(251,251,247,0.75)", borderpad: 0, showarrow: false };
      return [{ x: xs[site], y: ys[site], xshift, yshift, text: chartText(text), ...look }];
    }
    return [];
  });
}

function landImage({ source, box: [west, south, east, north] }) {
  return { source, xref: "x", yref: "y", x: west, y: north, sizex: east - west, sizey: north - south, sizing: "stretch", layer: "below" };
}

function drawMap(plan) {
  const ys = overview.coordinates.map((point) => point[0]);
  const xs = overview.coordinates.map((point) => point[1]);
  const narrow = chartWidth("flow-chart") < NARROW;
  const margin = { l: narrow ? 0 : 38, r: 0, t: 0, b: 20 };
  const frame = mapFrame(xs, ys, chartWidth("flow-chart") - margin.l);
  const rows = descending(plan.shipments, (row) => row.quantity);
  const crowded = rows.length > 300;

  // One path for each width and colour, not for each shipment, keeps thousands of lines quick.
  const thickness = (row) => Math.ceil(LINE_WIDTHS.length * Math.sqrt(row.quantity / rows[0].quantity)) - 1;
  const at = (site) => `${xs[site].toFixed(5)},${ys[site].toFixed(5)}`;
  const lines = [false, true].flatMap((holdsBack) =>
    LINE_WIDTHS.map((width, band) => {
      const group = rows.filter((row) => row.holdsBack === holdsBack && thickness(row) === band);
      const path = group.map((row) => `M${at(row.origin)}L${at(row.destination)}`).join("");
      const line = { width: crowded ? width / 3 : width, color: holdsBack ? ACCENT : MAIN };
      return { type: "path", path, line, opacity: holdsBack ? 0.9 : 0.5, layer: "between" };
    }),
  );
  const hovered = rows.slice(0, MOST_HOVER_POINTS);
  const halfway = (values) => hovered.map((row) => (values[row.origin] + values[row.destination]) / 2);
  const middles = { x: halfway(xs), y: halfway(ys), mode: "markers", opacity: 0, hovertext: hovered.map(flowText), hoverinfo: "text" };

  const busiest = descending([...names.keys()], (site) => plan.use[site]);
  const origins = busiest.filter((site) => site < originCount);
  const destinations = busiest.filter((site) => site >= originCount).slice(0, MOST_HOVER_POINTS);
  const markers = (sites, verb, marker) => ({
    x: sites.map((site) => xs[site]),
    y: sites.map((site) => ys[site]),
    mode: "markers",
    marker,
    hovertext: sites.map((site) => `${chartText(names[site])}<br>${verb} ${quantity(plan.use[site])} of ${quantity(overview.targets[site])}`),
    hoverinfo: "text",
  });
  const traces = [
    middles,
    markers(origins, "Ships", { symbol: "square", size: crowded || narrow ? 8 : 12, color: INK }),
    markers(destinations, "Receives", { size: crowded ? 3 : 8, color: "#fff", line: { color: INK, width: crowded ? 0.5 : 1.5 } }),
  ];
  draw("flow-chart", traces, {
    height: frame.height + margin.b,
    margin,
    plot_bgcolor: overview.land ? "#e2edf1" : "#f0f4f4",
    images: overview.land ? [landImage(overview.land)] : [],
    xaxis: degreeAxis(frame.x, frame.width / 70, "WE"),
    yaxis: { ...degreeAxis(frame.y, frame.height / 50, "SN"), showticklabels: !narrow },
    shapes: lines.filter((shape) => shape.path),
    annotations: siteLabels([...origins, ...destinations].slice(0, crowded ? 30 : MOST_LABELS), frame, xs, ys),
  });
  const marked = origins.length + destinations.length < names.length ? `the ${destinations.length} busiest ` : "";
  return `Squares are origins and circles ${marked}destinations. Thicker lines carry more.${orangeNote(rows)}`;
}

const orangeNote = (rows) => (rows.some((row) => row.holdsBack) ? " Orange routes hold preference back." : "");
