// Flows on plain longitude and latitude axes. Plotly's own maps would fetch their outlines,
// so the land is a picture that comes with the page.

const LINE_WIDTHS = [0.8, 1.6, 2.8, 4.2, 6];
const LANE_BEND = 0.14; // of its length
const MOST_HOVER_POINTS = 500;
const MOST_LABELS = 120;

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
function siteLabels(sites, frame, xs, ys, closed) {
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
      const look = { font: { size: 11, color: closed.includes(site) ? CLOSED : INK }, bgcolor: "rgba(251,251,247,0.75)", borderpad: 0, showarrow: false };
      return [{ x: xs[site], y: ys[site], xshift, yshift, text: chartText(text), ...look }];
    }
    return [];
  });
}

function landImage({ source, box: [west, south, east, north] }) {
  return { source, xref: "x", yref: "y", x: west, y: north, sizex: east - west, sizey: north - south, sizing: "stretch", layer: "below" };
}

// Modes that share a lane bend apart, so that each can be seen.
function lanePaths(rows, xs, ys) {
  const sharing = new Map();
  const at = (x, y) => `${x.toFixed(5)},${y.toFixed(5)}`;
  return rows.map((row) => {
    const lane = `${Math.min(row.origin, row.destination)} ${Math.max(row.origin, row.destination)}`;
    sharing.set(lane, (sharing.get(lane) ?? -1) + 1);
    const turn = sharing.get(lane);
    const bend = LANE_BEND * Math.ceil(turn / 2) * (turn % 2 ? 1 : -1) * Math.sign(row.destination - row.origin);
    const [x0, y0, x1, y1] = [xs[row.origin], ys[row.origin], xs[row.destination], ys[row.destination]];
    const off = (share) => [(x0 + x1) / 2 - share * (y1 - y0), (y0 + y1) / 2 + share * (x1 - x0)];
    return { row, middle: off(bend / 2), path: `M${at(x0, y0)}${bend ? `Q${at(...off(bend))} ` : "L"}${at(x1, y1)}` };
  });
}

// One path for each width and colour, not for each shipment, keeps thousands of lines quick.
function lineShapes(paths, crowded) {
  const shapes = new Map();
  for (const { row, path } of paths) {
    const width = LINE_WIDTHS[Math.ceil(LINE_WIDTHS.length * Math.sqrt(row.quantity / paths[0].row.quantity)) - 1];
    const line = { width: crowded ? width / 3 : width, color: colourOf(row) };
    const key = `${width} ${line.color}`;
    if (!shapes.has(key)) shapes.set(key, { type: "path", path: "", line, opacity: row.holdsBack ? 0.9 : 0.55, layer: "between" });
    shapes.get(key).path += path;
  }
  return descending([...shapes.values()], (shape) => -shape.opacity);
}

function siteText(plan, site) {
  const hub = hubAt.get(site);
  const of = (most) => (most === null ? "" : ` of ${quantity(most)}`);
  const use = hub
    ? `Passes on ${quantity(inUnits(plan.links[PASS][hub.index]))}${of(hub.throughput)}`
    : `${site < originCount ? "Ships" : "Receives"} ${quantity(plan.use[site])}${of(overview.targets[site])}`;
  return `${chartText(names[site])}<br>${isClosed(plan, site) ? "Closed" : use}`;
}

function drawMap(plan, shipments) {
  const ys = overview.coordinates.map((point) => point[0]);
  const xs = overview.coordinates.map((point) => point[1]);
  const narrow = chartWidth("flow-chart") < NARROW;
  const margin = { l: narrow ? 0 : 38, r: 0, t: 0, b: 20 };
  const frame = mapFrame(xs, ys, chartWidth("flow-chart") - margin.l);
  const paths = lanePaths(descending(shipments, (row) => row.quantity), xs, ys);
  const crowded = paths.length > 300;
  const hovered = paths.slice(0, MOST_HOVER_POINTS);
  const halfway = (part) => hovered.map((each) => each.middle[part]);
  const middles = { x: halfway(0), y: halfway(1), mode: "markers", opacity: 0, hovertext: hovered.map((each) => flowText(each.row)), hoverinfo: "text" };

  const volume = volumes(shipments);
  const places = [...names.keys()].filter((site) => (hubAt.get(site)?.origin ?? site) === site);
  const busiest = descending(places, (site) => volume.get(site) ?? 0);
  const closed = busiest.filter((site) => site < originCount && isClosed(plan, site));
  const [origins, hubSites, everyDestination] = ["origin", "hub", "destination"].map((kind) =>
    busiest.filter((site) => kindOf(site) === kind && !closed.includes(site)),
  );
  const destinations = everyDestination.slice(0, MOST_HOVER_POINTS);
  const markers = (sites, marker) => ({
    x: sites.map((site) => xs[site]),
    y: sites.map((site) => ys[site]),
    mode: "markers",
    marker: { ...marker, opacity: sites.map((site) => (state.traced === null || volume.has(site) ? 1 : 0.3)) },
    hovertext: sites.map((site) => siteText(plan, site)),
    hoverinfo: "text",
  });
  const size = crowded || narrow ? 8 : 12;
  const traces = [
    middles,
    markers(origins, { symbol: "square", size, color: INK }),
    markers(destinations, { size: crowded ? 3 : narrow ? 6 : 8, color: "#fff", line: { color: INK, width: crowded ? 0.5 : 1.5 } }),
    markers(hubSites, { symbol: "diamond", size, color: HUB, line: { color: INK, width: 1 } }),
    markers(closed, { symbol: closed.map((site) => (hubAt.has(site) ? "diamond-x-open" : "square-x-open")), size, color: CLOSED }),
  ];
  const labelled = [...origins, ...hubSites, ...destinations, ...closed].filter((site) => state.traced === null || volume.has(site));
  draw("flow-chart", traces.filter((trace) => trace.x.length), {
    height: frame.height + margin.b,
    margin,
    plot_bgcolor: overview.land ? "#e2edf1" : "#f0f4f4",
    images: overview.land ? [landImage(overview.land)] : [],
    xaxis: degreeAxis(frame.x, frame.width / 70, "WE"),
    yaxis: { ...degreeAxis(frame.y, frame.height / 50, "SN"), showticklabels: !narrow },
    shapes: lineShapes(paths, crowded),
    annotations: siteLabels(labelled.slice(0, crowded ? 30 : MOST_LABELS), frame, xs, ys, closed),
  });
  const marked = destinations.length < everyDestination.length ? `the ${destinations.length} busiest ` : "";
  const crossed = closed.length ? " Crossed sites are closed." : "";
  return `Squares are origins${hubs.length ? ", diamonds hubs," : ""} and circles ${marked}destinations.${crossed} Thicker lines carry more.${orangeNote(shipments)}`;
}
