// The chosen plan's sites: their use and worth, the hubs, and which are open.

const MOST_SITE_CHANGES = 40; // columns of the table of open sites along the frontier

const siteCell = (plan, site) =>
  isClosed(plan, site) ? element("span", {}, names[site], " ", element("span", { className: "tag" }, "closed")) : names[site];

// `place` counts the sites, and then the hubs.
function worthColumn(plan, place) {
  const exact = new Set(plan.exactSites);
  const cell = (row) => {
    const [change, sign] = [plan.worth[place(row)], exact.has(place(row)) ? "" : "≈ "];
    return sign + (change === null ? "no plan" : signed(change, (size) => (size < 1 ? brief(size, 2) : money(size))));
  };
  return plan.worth && { heading: "One more", cell };
}

function worthNote(plan, what, places) {
  const { lot } = byId("worth-note").dataset;
  if (!plan.worth) return [explainCommand(plan), ` gives the worth of ${lot} at each site.`];
  const exact = new Set(plan.exactSites);
  const held = overview.candidates.length ? ", which can miss a change of sites" : "";
  return [
    `“One more” is the change in budget for ${lot} ${what}. `,
    places.every((place) => exact.has(place)) ? "Each figure is exact." : `Figures marked ≈ are estimates${held}.`,
    places.some((place) => plan.worth[place] === null) ? " “No plan” means that no plan could then meet the limits." : "",
  ];
}

function showSiteUse(plan) {
  const table = (id, sites, headings, sign) => {
    const target = (site) => overview.targets[site];
    const share = (site) => (target(site) ? plan.use[site] / target(site) : Number(plan.use[site] > 0));
    const strain = (site) => (overview.rigid ? 0 : Math.max(Number((sign * (plan.use[site] - target(site))).toFixed(9)), 0));
    const use = (site) => meter(share(site), `${quantity(plan.use[site])} of ${quantity(target(site))}`, strain(site) ? "strained" : "");
    const columns = [
      { heading: headings[0], className: "name", cell: (site) => siteCell(plan, site) },
      { heading: headings[1], className: "stacked", cell: use },
      sites.some(strain) && { heading: headings[2], cell: (site) => (strain(site) ? quantity(strain(site)) : "") },
      worthColumn(plan, (site) => site),
    ];
    const rows = descending(descending(sites, (site) => plan.use[site]), strain);
    showTable(id, columns.filter(Boolean), rows, { printed: 60 });
  };
  table("origins", ownSites.filter((site) => site < originCount), ["Origin", "Ships", "Over"], 1);
  table("destinations", ownSites.filter((site) => site >= originCount), ["Destination", "Receives", "Short"], -1);
  const what = overview.rigid ? "of supply or demand there" : "on that site's limit at this satisfaction";
  byId("worth-note").replaceChildren(...worthNote(plan, what, ownSites));
}

function showHubs(plan) {
  const passed = (hub) => inUnits(plan.links[PASS][hub.index]);
  const place = (hub) => names.length + hub.index;
  const limited = hubs.filter((hub) => hub.throughput !== null);
  const isFull = (hub) => hub.throughput !== null && inUnits(plan.links[PASS][hub.index] + 1) > hub.throughput;
  const use = (hub) =>
    hub.throughput === null
      ? `${quantity(passed(hub))}${limited.length ? ", no limit" : ""}`
      : meter(passed(hub) / hub.throughput || 0, `${quantity(passed(hub))} of ${quantity(hub.throughput)}`, isFull(hub) ? "strained" : "");
  const columns = [
    { heading: "Hub", className: "name", cell: (hub) => siteCell(plan, hub.origin) },
    { heading: "Passes on", className: "stacked", cell: use },
    hubs.some((hub) => hub.cost) && { heading: "Handling cost", className: "wide-only", cell: (hub) => money(hub.cost * passed(hub)) },
    limited.length && worthColumn(plan, place),
  ];
  const rows = descending(descending(hubs, passed), (hub) => -(plan.worth?.[place(hub)] ?? 0));
  showTable("hubs", columns.filter(Boolean), rows, { printed: 60 });
  const [used, full] = [hubs.filter(passed), hubs.filter((hub) => passed(hub) && isFull(hub))].map((each) => each.length);
  byId("hub-summary").textContent =
    `Goods pass through ${quantity(used)} of ${counted(hubs.length, "hub")}.` + (full ? ` ${quantity(full)} ${full === 1 ? "is" : "are"} full.` : "");
  byId("hub-note").replaceChildren(...(limited.length ? worthNote(plan, "of throughput there", hubs.map(place)) : []));
}

function showOpenSites(plan) {
  const { switches } = plan;
  const columns = [
    { heading: "Site", className: "name", cell: (row) => names[row.site] },
    { heading: "", className: "name", cell: (row) => element("span", { className: isClosed(plan, row.site) ? "tag" : "tag open" }, isClosed(plan, row.site) ? "closed" : "open") },
    { heading: "Fixed cost", cell: (row) => money(overview.fixedCosts[row.site]) },
    switches && { heading: "If switched", cell: (row) => switches[row.place][0] },
    switches?.some((each) => each[1]) && { heading: "It also", className: "name wide-only quiet", cell: (row) => switches[row.place][1] },
  ];
  const rows = descending(overview.candidates.map((site, place) => ({ site, place })), (row) => !isClosed(plan, row.site));
  showTable("open-sites", columns.filter(Boolean), rows, { shown: 12, printed: 60 });
  const solved = ["“If switched” is the change in budget from closing an open site, or opening a closed one, with the others chosen again at no less preference."];
  if (switches?.some((each) => each[0].startsWith("~"))) solved.push(" Figures marked ~ are not proven.");
  byId("switch-note").replaceChildren(...(switches ? solved : [explainCommand(plan), " says what closing or opening each site would do."]));
}

// A column for each run of plans with the same sites, and a row for each site that differs.
function showSitesAlong(plan) {
  const runs = [];
  for (const [index, each] of plans.entries()) {
    if (each.level !== plan.level) continue;
    if (String(each.open) !== String(runs.at(-1)?.open)) runs.push({ first: index, open: each.open });
    runs.at(-1).last = index;
  }
  const sites = overview.candidates.filter((site) => new Set(runs.map((run) => run.open.includes(site))).size > 1);
  const chosen = runs.findIndex((run) => run.last >= plan.index);
  const start = Math.max(Math.min(chosen - MOST_SITE_CHANGES / 2, runs.length - MOST_SITE_CHANGES), 0);
  const columns = runs.slice(start, start + MOST_SITE_CHANGES).map((run) => ({
    heading: element("button", { type: "button", className: "link", onclick: () => choose(run.first) }, `${run.first + 1}${run.last > run.first ? `–${run.last + 1}` : ""}`),
    className: run === runs[chosen] ? "mark chosen" : "mark",
    cell: (site) => element("span", { role: "img", ariaLabel: run.open.includes(site) ? "open" : "closed" }, run.open.includes(site) ? "●" : "·"),
  }));
  const firstOpen = (site) => runs.findIndex((run) => run.open.includes(site));
  showTable("sites-along", [{ heading: "Plan", className: "name", cell: (site) => names[site] }, ...columns], descending(sites, (site) => -firstOpen(site)), { shown: 12, printed: 60 });
  const always = runs[0].open.filter((site) => !sites.includes(site)).map((site) => names[site]);
  const every = overview.rigid ? "every plan" : "every plan at this satisfaction";
  byId("along-summary").textContent = sites.length
    ? `A dot marks an open site${overview.rigid ? "" : ", in the plans at this satisfaction"}.${always.length ? ` Open in ${every}: ${nameList(always)}.` : ""}`
    : `The same sites are open in ${every}.`;
}

function showSites(plan) {
  showSiteUse(plan);
  if (hubs.length) showHubs(plan);
  if (overview.candidates.length) showOpenSites(plan);
  if (overview.candidates.length && plans.length > 1) showSitesAlong(plan);
}
