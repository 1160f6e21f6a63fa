// Step 3: making changes, and keeping them as scenarios.

// The fields of each kind of change. A "?" lets a name be left out, to mean all.
const CHANGE_FIELDS = {
  rates: ["origin?", "destination?", "mode?", "amount"],
  route: ["origin", "destination", "mode?"],
  mode: ["mode"],
  site: ["site"],
  supply: ["site?", "how", "amount"],
  demand: ["site?", "how", "amount"],
  throughput: ["site?", "how", "amount"],
};
const EVERY = { origin: "Anywhere", destination: "Anywhere", mode: "Any mode", site: "Every site" };

let sites = null; // what a change can name, in the reading `sites.reading`

async function showChanging(snapshot) {
  byId("app-scenario").hidden = snapshot.scenario === null;
  setField(byId("app-rename").elements.name, snapshot.scenario);
  showRemovable(byId("app-changes"), snapshot.changes, (index) => edit("remove_change", { index }));
  if (sites?.reading === snapshot.reading) return;
  sites = { ...(await request("sites")), reading: snapshot.reading };
  const { kind } = byId("app-change").elements;
  for (const [value, names] of [["mode", sites.modes], ["throughput", sites.throughput]]) {
    const choice = kind.querySelector(`[value=${value}]`);
    choice.hidden = choice.disabled = !names.length;
  }
  if (kind.selectedOptions[0].disabled) kind.selectedIndex = 0;
  showChangeFields();
}

function showChangeFields() {
  const fields = byId("app-change").elements;
  const kind = fields.kind.value;
  const withQuantity = ([name, amount]) => [name, `${name} (${amount === null ? "no limit" : quantity(amount)})`];
  const plain = (names) => names.map((name) => [name]);
  const choices = {
    site: sites[kind]?.map(withQuantity) ?? plain([...new Set([...sites.origins, ...sites.destinations])]),
    origin: plain(sites.origins),
    destination: plain(sites.destinations),
    mode: plain(sites.modes),
  };
  for (const name of ["site", "origin", "destination", "mode", "how", "amount"]) {
    const optional = CHANGE_FIELDS[kind].includes(`${name}?`);
    const wanted = (optional || CHANGE_FIELDS[kind].includes(name)) && choices[name]?.length !== 0;
    fields[name].parentElement.hidden = fields[name].disabled = !wanted;
    if (wanted && choices[name]) fillSelect(fields[name], [...(optional ? [["", EVERY[name]]] : []), ...choices[name]]);
  }
  const byShare = kind === "rates" || fields.how.value === "by";
  byId("app-amount").textContent = byShare ? "By, %" : "Quantity";
  Object.assign(fields.amount, { min: byShare ? -100 : 0, placeholder: byShare ? "10 or -10" : "" });
}

function addChange(event) {
  event.preventDefault();
  const { kind, how = "by", amount, ...names } = Object.fromEntries(new FormData(event.target));
  const change = { change: amount === undefined ? "close" : kind, ...Object.fromEntries(Object.entries(names).filter(([, name]) => name)) };
  if (amount !== undefined) change[how] = how === "by" ? asShare(Number(amount)) : Number(amount);
  edit("add_change", { change });
}

function listenForChanges() {
  byId("app-change").onchange = showChangeFields;
  byId("app-change").onsubmit = addChange;
  onFieldChange(byId("app-rename"), (_, name) => edit("rename_scenario", { name }));
  byId("app-new").onclick = () => edit("new_scenario");
  byId("app-copy").onclick = () => edit("new_scenario", { copy: true });
  byId("app-delete").onclick = () => edit("delete_scenario");
  byId("app-against").onchange = ({ target }) => edit("compare_with", { name: target.value || null });
  byId("app-level").onchange = ({ target }) => edit("choose", { plan: Number(target.value) });
}
