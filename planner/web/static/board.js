// Conveniences only: every page works without them.
"use strict";

const PATIENCE_MS = 20000;
const TROUBLED_RETRY_S = 5;

async function fetchPage(address) {
  const response = await fetch(address, { signal: AbortSignal.timeout(PATIENCE_MS) });
  if (response.status >= 500) throw new Error(response.statusText);
  return { url: response.url, page: new DOMParser().parseFromString(await response.text(), "text/html") };
}

// What someone is typing, or has opened to read, is not replaced under their hands.
const HANDS_OFF_MS = 180000;
let lastUse = { target: null, at: 0 };
for (const kind of ["input", "click"]) {
  document.addEventListener(kind, ({ target }) => {
    if (target.closest("input, select, summary")) lastUse = { target, at: Date.now() };
  });
}
const isInUse = (part) => part.contains(lastUse.target) && Date.now() - lastUse.at < HANDS_OFF_MS;

// A part with data-refresh replaces itself. While the server is away it stays, marked, and tries again,
// where a reload would leave a wall display on the browser's error page for good.
function keepFresh(part, seconds = part.dataset.refresh) {
  setTimeout(async () => {
    let fetched;
    try {
      fetched = await fetchPage(part.dataset.next || location.href);
    } catch {
      part.classList.add("cut-off");
      keepFresh(part, TROUBLED_RETRY_S);
      return;
    }
    if (isInUse(part)) {
      keepFresh(part, TROUBLED_RETRY_S);
      return;
    }
    const fresh = fetched.page.getElementById(part.id);
    if (!fresh) {
      location.replace(fetched.url);
      return;
    }
    if (part.dataset.follow !== undefined && new URL(fetched.url).pathname !== location.pathname) {
      location.replace(fetched.url);
      return;
    }
    part.replaceWith(fresh);
    if (fresh.dataset.refresh) keepFresh(fresh);
  }, seconds * 1000);
}

// Stepping through the crews keeps the scroll position and the focus.
let latestStep;
async function step(link) {
  latestStep = link;
  const fetched = await fetchPage(link.href).catch(() => null);
  if (latestStep !== link) return;
  if (!fetched?.page.getElementById(link.id)) {
    location.assign(link.href);
    return;
  }
  document.querySelector("main").replaceWith(fetched.page.querySelector("main"));
  history.replaceState(null, "", link.href);
  document.getElementById(link.id).focus({ preventScroll: true });
}

document.addEventListener("click", (event) => {
  const link = event.target.closest("a[data-step]");
  if (link && !(event.ctrlKey || event.metaKey || event.shiftKey)) {
    event.preventDefault();
    step(link);
  }
  if (event.target.matches("[data-print]")) print();
  if (event.target.matches(".secret")) event.target.select();
});

document.addEventListener("keydown", (event) => {
  if (!event.target.matches("a[data-step]") || event.altKey) return;
  const beside = { ArrowLeft: event.target.previousElementSibling, ArrowRight: event.target.nextElementSibling };
  if (beside[event.key]?.matches("a[data-step]")) {
    event.preventDefault();
    beside[event.key].focus();
    step(beside[event.key]);
  }
});

// Grids mark what was changed, keep "All" in step with its row, and warn before a change is left unsaved.
let unsaved = document.querySelector("[data-grid] :is(.edited, .problems)") !== null;
document.addEventListener("input", ({ target }) => {
  if (!target.closest("[data-grid]")) return;
  unsaved = true;
  const row = target.closest("tr, [data-boxes]");
  if (target.matches(".every")) {
    for (const box of row.querySelectorAll(".one input")) box.checked = target.checked;
  } else if (target.matches(".one input")) {
    row.querySelector(".every").checked = false;
  } else if (target.matches(".figure")) {
    target.classList.toggle("edited", target.value !== target.previousElementSibling.value);
  }
});
addEventListener("beforeunload", (event) => {
  if (unsaved) event.preventDefault();
});

document.addEventListener("submit", (event) => {
  const { confirm: question, grid } = event.target.dataset;
  if (question && !confirm(question)) {
    event.preventDefault();
    return;
  }
  if (grid !== undefined) unsaved = false;
  const button = event.submitter;
  const busy = button?.dataset.busy ?? event.target.dataset.busy;
  if (busy && button) {
    const words = button.textContent;
    Object.assign(button, { textContent: busy, disabled: true });
    addEventListener("pagehide", () => Object.assign(button, { textContent: words, disabled: false }));
  }
});

// The time of a count keeps up with the clock, until someone types another.
for (const field of document.querySelectorAll("input[data-now]")) {
  const shown = field.form.elements.shown_time;
  const since = Date.now() - field.valueAsNumber - (Date.now() % 60000);
  setInterval(() => {
    if (field.value !== shown.value || field === document.activeElement) return;
    field.value = shown.value = new Date(Date.now() - since).toISOString().slice(11, 16);
  }, 1000);
}

// The first form of all starts from the browser's time zone.
const zone = document.getElementById("field-timezone");
if (zone?.value === "") zone.value = Intl.DateTimeFormat().resolvedOptions().timeZone;

for (const button of document.querySelectorAll("[data-print]")) button.hidden = false;
for (const part of document.querySelectorAll("[data-refresh]")) keepFresh(part);
