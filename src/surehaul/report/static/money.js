// "I have this much money": the answer among the plans on the page.

const TOLERANCE = 1 + 1e-9;

// How many sds of room the money leaves. It ranks plans even where their chances round to 1.
function room(plan, amount) {
  if (plan.sd) return (amount - plan.mean) / plan.sd;
  return plan.mean <= amount * TOLERANCE ? Infinity : -Infinity;
}

// The normal distribution function, by its series φ(z)·(z + z³/3 + z⁵/15 + …).
function normalChance(z) {
  if (Math.abs(z) > 6) return Number(z > 0);
  let total = 0;
  for (let term = z, odd = 3; Math.abs(term) > 1e-12; term *= (z * z) / odd, odd += 2) total += term;
  return 0.5 + (total * Math.exp(-(z * z) / 2)) / Math.sqrt(2 * Math.PI);
}

function learntChance(z, { deviations, chances }) {
  const above = deviations.findIndex((each) => each > z);
  if (above <= 0) return chances.at(above);
  const share = (z - deviations[above - 1]) / (deviations[above] - deviations[above - 1]);
  return chances[above - 1] + share * (chances[above] - chances[above - 1]);
}

function chanceText(plan, amount) {
  const z = room(plan, amount);
  if (!plan.sd) return z > 0 ? "100%" : "0%";
  const floor = overview.measure === "any";
  const chance = floor ? 1 - 1 / (1 + Math.max(z, 0) ** 2) : overview.history ? learntChance(z, overview.history) : normalChance(z);
  if (chance > 0.999) return "over 99.9%";
  return `${floor ? "at least " : ""}${Math.floor(1000 * chance + 5e-5) / 10}%`;
}

const planLink = (index) =>
  element("button", { type: "button", className: "link", onclick: () => choose(index) }, `plan ${index + 1}`);

function answerMoney(plan) {
  const amount = byId("money").valueAsNumber;
  const say = (...parts) => byId("money-answer").append(element("p", {}, ...parts));
  byId("money-answer").replaceChildren();
  byId("money-question").classList.toggle("screen-only", !(amount >= 0));
  if (amount < 0) say("Give an amount of 0 or more.");
  if (!(amount >= 0)) return;

  say(`This plan's chance of staying within ${money(amount)} is ${chanceText(plan, amount)}.`);
  if (plans.length > 1) {
    const peers = peersOf(plan);
    const among = `Among the plans here${overview.rigid ? "" : ` of satisfaction ${brief(plan.level, 4)} or more`}, `;
    const likeliest = peers.reduce((best, index) => (room(plans[index], amount) > room(plans[best], amount) ? index : best));
    const affordable = peers.filter((index) => plans[index].budget <= amount * TOLERANCE);
    if (room(plans[likeliest], amount) < 0) {
      const cheapest = money(least(peers.map((index) => plans[index].mean)));
      say(among, `every one is expected to cost more than that: ${cheapest} at the least.`);
    } else {
      const [best] = descending(affordable, (index) => plans[index].preference);
      const fits = affordable.length ? ["The most preferred whose budget fits is ", planLink(best), "."] : ["None has a budget that fits."];
      say(among, planLink(likeliest), ` has the best chance, ${chanceText(plans[likeliest], amount)}. `, ...fits);
    }
  }
  const command = element("code", {}, `surehaul solve --budget ${amount}`);
  byId("money-answer").append(element("p", { className: "hint" }, command, " searches all possible plans."));
}
