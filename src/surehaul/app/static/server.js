// The server keeps the work. The page sends it edits, one after another, and shows what follows.

const GONE = "Surehaul is no longer running. Start it again with `surehaul app`.";

async function request(path, options) {
  let response;
  try {
    response = await fetch(path, options);
  } catch (error) {
    throw error.name === "AbortError" ? error : new Error(GONE);
  }
  if (response.headers.get("Content-Type") === "application/json") {
    const answer = await response.json();
    if (answer.refused) throw new Error(answer.refused);
    return answer;
  }
  if (!response.ok) throw new Error(response.status === 403 ? GONE : "Surehaul failed at that. Its terminal may say why.");
  return response.blob();
}

function showRefusal(error) {
  if (error?.name === "AbortError") return;
  byId("app-refusal").hidden = !error;
  if (error) byId("app-refusal").firstElementChild.textContent = sentence(error.message);
}

let edits = Promise.resolve();
let unanswered = 0; // edits that will each want a redraw, of which the last will do
let looking = new AbortController();

// A refused edit is followed by a redraw too, which resets its control.
function edit(name, values = {}, { redraw = true, queued = true } = {}) {
  if (redraw) {
    unanswered++;
    looking.abort();
    markBusy(true);
  }
  showRefusal(null);
  const send = async () => {
    try {
      await request(`edit/${name}`, { method: "POST", body: JSON.stringify(values) });
    } catch (error) {
      showRefusal(error);
    } finally {
      if (redraw && !--unanswered) refresh();
    }
  };
  return queued ? (edits = edits.then(send)) : send();
}

// The old answer must not pass for the new one, so it fades if the wait is long enough to notice.
let fading = null;
function markBusy(busy) {
  document.querySelector("main").ariaBusy = busy;
  if (busy) fading ??= setTimeout(() => document.body.classList.add("app-stale"), 400);
  else {
    fading = clearTimeout(fading);
    document.body.classList.remove("app-stale");
  }
}

// Asks for the step's view until it is ready. A later call takes over.
async function refresh() {
  looking.abort();
  const { signal } = (looking = new AbortController());
  markBusy(true);
  try {
    for (let working = true; working; ) {
      const snapshot = await request(`view/${currentStep()}`, { signal });
      if (signal.aborted) return;
      working = snapshot.working;
      showWorking(working);
      await showSnapshot(snapshot);
    }
    if (!signal.aborted) markBusy(false);
  } catch (error) {
    if (signal.aborted) return;
    showWorking(null);
    showRefusal(error);
  }
}

function showWorking(working, cancellable = true) {
  const box = byId("app-working");
  box.hidden = !working;
  if (!working) return;
  const [words, bar, cancel] = box.children;
  words.textContent = working.detail ? `${working.doing}: ${working.detail}` : `${working.doing}…`;
  cancel.hidden = !cancellable;
  if (working.share) bar.value = working.share;
  else bar.removeAttribute("value");
}

async function upload(files) {
  if (!files.length) return;
  markBusy(true);
  try {
    for (const [place, file] of files.entries()) {
      showWorking({ doing: "Fetching", detail: file.name, share: place / files.length }, false);
      if (file.size > shown.mostBytes) throw new Error(`${file.name} is over the limit of ${quantity(shown.mostBytes)} bytes`);
      await file.slice(0, 1).arrayBuffer().catch(() => Promise.reject(new Error(`${file.name} cannot be read. If it is a folder, drop the files in it`)));
      const query = new URLSearchParams({ name: file.name, ...(place ? {} : { first: 1 }) });
      await request(`upload?${query}`, { method: "POST", body: file });
    }
  } catch (error) {
    showRefusal(error);
    return refresh();
  }
  history.replaceState(null, "", "#file");
  await edit("open_files");
}
