// How goods move through hubs: the tiers, and the legs by which they reach one destination.

// A hub is two nodes. Routes leave it at its number as an origin, and reach it at its intake.
const intakeOf = (hub) => names.length + hub.index;

// The plan as arcs with no circle among them, each listed after all those that leave its head.
// Goods that go round, as minimums can force, reach nobody and are taken out.
function downstreamFirst(plan) {
  const arcs = plan.shipments.map((row) => {
    const hub = hubAt.get(row.destination);
    return { row, tail: row.origin, head: hub ? intakeOf(hub) : row.destination, lots: row.lots };
  });
  for (const hub of hubs) {
    arcs.push({ hub, tail: intakeOf(hub), head: hub.origin, lots: plan.links[PASS][hub.index] });
    arcs.push({ tail: intakeOf(hub), head: hub.destination, lots: plan.links[KEEP][hub.index] });
  }
  const waiting = Array.from({ length: names.length + hubs.length }, () => []);
  for (const arc of arcs) waiting[arc.tail].push(arc);

  // Walk on until a node has no arc left, or is met again. Then the arcs since are a circle.
  const [ordered, depthOnPath] = [[], new Map()];
  for (const start of waiting.keys()) {
    const path = [];
    while (waiting[start].length) {
      const node = path.at(-1)?.head ?? start;
      const arc = waiting[node].at(-1);
      if (!arc) {
        const done = path.pop();
        depthOnPath.delete(done.tail);
        ordered.push(waiting[done.tail].pop());
      } else if (depthOnPath.has(node)) {
        const circle = path.splice(depthOnPath.get(node));
        const round = least(circle.map((each) => each.lots));
        for (const each of circle) {
          each.lots -= round;
          depthOnPath.delete(each.tail);
        }
      } else if (!arc.lots) {
        waiting[node].pop();
      } else {
        depthOnPath.set(node, path.length);
        path.push(arc);
      }
    }
  }
  return ordered;
}

// For each site, the most legs that goods travel to leave it.
function tiersOf(plan) {
  const tiers = Array(names.length + hubs.length).fill(0);
  for (const arc of downstreamFirst(plan).reverse()) {
    tiers[arc.head] = Math.max(tiers[arc.head], tiers[arc.tail] + (arc.row ? 1 : 0));
  }
  return tiers;
}

// A hub's goods are mixed, so all that leaves it comes from the same sources in the same shares.
function traceTo(plan, destination) {
  const arcs = downstreamFirst(plan);
  const zeros = () => Array(names.length + hubs.length).fill(0);
  const [leaving, bound] = [zeros(), zeros()];
  const share = (node) => (node === destination ? 1 : leaving[node] && bound[node] / leaving[node]);
  const legs = [];
  let cost = 0;
  for (const { row, hub, tail, head, lots } of arcs) {
    const amount = inUnits(lots * share(head));
    leaving[tail] += lots;
    bound[tail] += lots * share(head);
    cost += amount * (row ? routes.mean[row.route] : (hub?.cost ?? 0));
    if (row && amount) legs.push({ ...row, quantity: amount, whole: row.quantity });
  }
  const sources = names.slice(0, originCount).map((_, site) => {
    const hub = hubAt.get(site);
    const own = hub?.destination === destination ? plan.links[OWN][hub.index] : 0;
    return { site, quantity: inUnits(own + share(site) * (hub ? plan.links[STOCK][hub.index] : leaving[site])) };
  });
  cost += sum(sources.map((each) => each.quantity * overview.supplyCosts[each.site]));
  const tiers = tiersOf(plan);
  return {
    legs: descending(descending(legs, (leg) => leg.quantity), (leg) => -tiers[leg.origin]),
    sources: descending(sources.filter((each) => each.quantity), (each) => each.quantity),
    cost,
  };
}

// Words and a table for the chosen destination. Returns the legs to draw.
function showTrace(plan) {
  byId("trace-summary").textContent = "";
  showTable("legs", [], []);
  if (state.traced === null) return plan.shipments;
  const { legs, sources, cost } = traceTo(plan, state.traced);
  const total = plan.use[state.traced];
  const from = sources.slice(0, 5).map((each) => `${roughly(each.quantity)} from ${names[each.site]}`);
  const rest = sum(sources.slice(5).map((each) => each.quantity));
  if (rest) from.push(`${roughly(rest)} from ${counted(sources.length - 5, "other origin")}`);
  byId("trace-summary").textContent = total
    ? `${names[state.traced]} gets ${quantity(total)}: ${listed.format(from)}. ` +
      `Each unit costs ${money(cost / total)} to bring there${overview.candidates.length ? ", fixed costs aside" : ""}. ` +
      "Goods are taken to mix at each hub."
    : `${names[state.traced]} gets nothing in this plan.`;
  const columns = [
    routeColumn,
    { heading: `For ${shortened(names[state.traced], 20)}`, cell: (leg) => roughly(leg.quantity) },
    { heading: "In all", cell: (leg) => quantity(leg.whole) },
    { heading: "Rate", className: "wide-only", cell: (leg) => money(routes.mean[leg.route]) },
  ];
  showTable("legs", columns, legs, { shown: 12, printed: 60 });
  return legs;
}

function listenForTrace() {
  const sites = ownSites.filter((site) => site >= originCount).sort((a, b) => compare(names[a], names[b]));
  for (const site of sites) byId("traced").append(element("option", { value: site }, shortened(names[site], 60)));
  byId("traced").onchange = ({ target }) => {
    state.traced = target.value ? Number(target.value) : null;
    showFlows(state.plan);
  };
}
