// Flows as a Sankey diagram: origins on the left, then each tier of hubs, then destinations.

const MOST_BANDS = hubs.length ? 240 : 120;
const MOST_SANKEY_SITES = hubs.length ? 30 : 40; // of each kind
const FEW_DESTINATIONS = 12; // to name when hubs serve too many for all, since their bands tangle

// A node for each of the busiest sites. The rest are joined by kind and tier, so that all adds up.
function sankeyNodes(plan, volume) {
  const tiers = tiersOf(plan);
  const [nodeOf, groups, named] = [new Map(), new Map(), { origin: 0, hub: 0, destination: 0 }];
  const crowded = hubs.length && [...volume.keys()].filter((site) => kindOf(site) === "destination").length > MOST_SANKEY_SITES;
  for (const site of descending([...volume.keys()], (each) => volume.get(each))) {
    const kind = kindOf(site);
    const tier = kind === "destination" ? Infinity : tiers[site];
    const key = named[kind]++ < (crowded && kind === "destination" ? FEW_DESTINATIONS : MOST_SANKEY_SITES) ? site : `${kind} ${tier}`;
    if (!groups.has(key)) groups.set(key, { kind, tier, sites: [] });
    groups.get(key).sites.push(site);
    nodeOf.set(site, groups.get(key));
  }
  for (const node of groups.values()) {
    node.name = node.sites.length === 1 ? names[node.sites[0]] : counted(node.sites.length, `other ${node.kind}`);
    node.quantity = sum(node.sites.map((site) => volume.get(site)));
  }
  return nodeOf;
}

// A band for each shipment between named sites, and one for each colour that reaches a group.
function sankeyBands(rows, nodeOf) {
  const bands = new Map();
  for (const row of rows) {
    const [from, to] = [nodeOf.get(row.origin), nodeOf.get(row.destination)];
    if (from === to) continue;
    const key = [from.sites[0], to.sites[0], from.sites.length * to.sites.length > 1 ? colourOf(row) : row.route].join();
    if (!bands.has(key)) bands.set(key, { from, to, rows: [], quantity: 0 });
    bands.get(key).rows.push(row);
    bands.get(key).quantity += row.quantity;
  }
  return descending([...bands.values()], (band) => band.quantity);
}

const fitsSankey = (rows) =>
  rows.length <= MOST_BANDS && ["origin", "destination"].every((side) => sitesOf(rows, side).length <= MOST_SANKEY_SITES);

function drawSankey(plan, rows) {
  const all = sankeyBands(rows, sankeyNodes(plan, volumes(rows)));
  const bands = all.slice(0, MOST_BANDS);
  const nodes = [...new Set([...bands.map((band) => band.from), ...bands.map((band) => band.to)])];
  const columns = new Map();
  for (const { tier } of nodes) columns.set(tier, (columns.get(tier) ?? 0) + 1);
  const width = chartWidth("flow-chart");
  const letters = Math.max(Math.min(Math.floor(width / (7.5 * columns.size)), 44), 4);
  const bandText = ({ from, to, rows: [row, ...more], quantity: total }) =>
    more.length ? `${chartText(`${from.name} → ${to.name}`)}<br>${roughly(total)} in ${counted(more.length + 1, "shipment")}` : flowText(row);
  const hovertemplate = "%{customdata}<extra></extra>";
  const trace = {
    type: "sankey",
    arrangement: "fixed",
    textfont: { color: INK, size: width < NARROW && hubs.length ? 10 : 11 },
    node: {
      label: nodes.map((node) => chartText(shortened(node.name, letters))),
      customdata: nodes.map((node) => `${chartText(node.name)}<br>${roughly(node.quantity)} in all`),
      color: nodes.map((node) => ({ origin: INK, hub: HUB, destination: MAIN })[node.kind]),
      line: { width: 0 },
      pad: 13,
      thickness: 10,
      hovertemplate,
    },
    link: {
      source: bands.map((band) => nodes.indexOf(band.from)),
      target: bands.map((band) => nodes.indexOf(band.to)),
      value: bands.map((band) => band.quantity),
      color: bands.map(({ rows: [row] }) => faded(colourOf(row), row.holdsBack ? 0.7 : 0.27)),
      customdata: bands.map(bandText),
      hovertemplate,
    },
  };
  const height = Math.min(140 + 22 * largest([...columns.values()]) + (hubs.length ? 60 : 0), 860);
  draw("flow-chart", [trace], { height, margin: { l: 2, r: 2, t: 10, b: 10 } });
  const through = nodes.some((node) => node.kind === "hub") ? ", through hubs in yellow," : "";
  const part = bands.length < all.length ? ` Only the largest ${bands.length} flows are drawn.` : "";
  return `From origins on the left${through} to destinations on the right.${orangeNote(rows)}${part}`;
}
