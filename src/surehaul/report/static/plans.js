// The data: the network and every plan's headline figures, and a plan's details on demand.

// `source` has the `overview`, and `withRecord(index, use)`, which may call `use` later, in the order
// of asking. The app adds a `view`, `onChoose(index)`, and a `signal` that ends this result's listeners.
const { overview } = source;
const { plans, originCount, routes } = overview;
const [names, modeNames] = [overview.names, overview.modes].map((texts) => texts.map(undirected));

// `other` is the plan to compare with and `view` the kind of flow chart; null picks one that suits.
// `traced` is the destination whose goods alone are drawn.
const state = { plan: null, other: null, view: source.view ?? null, traced: null };

// A hub is among both the origins and the destinations. Shipments know it by the first number.
const hubs = overview.hubs.map((hub, index) => ({ ...hub, index }));
const hubAt = new Map(hubs.flatMap((hub) => [[hub.origin, hub], [hub.destination, hub]]));
const [PASS, STOCK, KEEP, OWN] = [0, 1, 2, 3]; // the rows of a plan's `links`
const relaysOnly = new Set(overview.relaysOnly);
const ownSites = [...names.keys()].filter((site) => !relaysOnly.has(site)); // with supply or demand
const kindOf = (site) => (hubAt.has(site) ? "hub" : site < originCount ? "origin" : "destination");
const isClosed = (plan, site) => overview.closed.includes(site) || (overview.candidates.includes(site) && !plan.open.includes(site));

const inUnits = (lots) => Number(((lots * overview.unit[0]) / overview.unit[1]).toPrecision(15));
const routeName = (row) => `${names[row.origin]} → ${names[row.destination]}${row.mode && ` by ${row.mode}`}`;
const routeColumn = { heading: "Route", className: "name", cell: routeName };
const quantityColumn = { heading: "Quantity", cell: (row) => quantity(row.quantity) };

const withPlan = (index, use) => source.withRecord(index, (record) => use(planOf(index, record)));

function planOf(index, record) {
  const plan = { index, ...plans[index], ...record };
  let route = 0;
  plan.shipments = plan.routeGaps.map((gap, place) => {
    route += gap;
    const amount = inUnits(plan.lots[place]);
    return {
      route,
      origin: routes.origin[route],
      destination: hubAt.get(routes.destination[route])?.origin ?? routes.destination[route],
      mode: modeNames[routes.mode[route]] ?? "",
      preference: routes.preference[route],
      holdsBack: routes.preference[route] === plan.preference && plan.preference < 1,
      lots: plan.lots[place],
      quantity: amount,
      cost: routes.mean[route] * amount,
      sd: routes.sd[route] * amount,
    };
  });

  // A shipment's share of the risk is its covariance with the whole plan, over the plan's variance.
  const common = overview.correlation * sum(plan.shipments.map((row) => row.sd));
  const siteLots = names.map(() => 0);
  for (const row of plan.shipments) {
    const covariance = row.sd * ((1 - overview.correlation) * row.sd + common);
    row.share = plan.sd ? covariance / plan.sd ** 2 : 0;
    siteLots[row.origin] += row.lots;
    siteLots[row.destination] += row.lots;
  }
  for (const { origin, destination, index: hub } of hubs) {
    siteLots[origin] = plan.links[STOCK][hub] + plan.links[OWN][hub];
    siteLots[destination] = plan.links[KEEP][hub] + plan.links[OWN][hub];
  }
  plan.use = siteLots.map(inUnits);
  return plan;
}

function changesBetween(before, after) {
  const rows = new Map(before.shipments.map((row) => [row.route, { ...row, from: row.lots, to: 0 }]));
  for (const row of after.shipments) {
    rows.set(row.route, { from: 0, ...(rows.get(row.route) ?? row), to: row.lots });
  }
  const changed = [...rows.values()].filter((row) => row.from !== row.to);
  return descending(changed, (row) => Math.abs(row.to - row.from));
}

// The indexes of the plans that compete at a plan's level of satisfaction, cheapest first.
const peersOf = (plan) => [...plans.keys()].filter((index) => plans[index].satisfaction >= plan.level);
