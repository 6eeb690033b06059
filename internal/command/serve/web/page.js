
// Keeps the screen up to date. It asks for its own address again, and changes only the nodes
// that differ, so that scrolling, focus, selections and frames stay as they are.

const keyOf = (node) => node.nodeName + (node.id || (node.nodeName === "OPTION" ? node.value : ""));

// patch makes a node look like another, which it may take apart.
function patch(old, next) {
  if (old.isEqualNode(next)) return;
  if (!(old instanceof Element)) {
    old.nodeValue = next.nodeValue;
    return;
  }
  for (const name of new Set([...old.getAttributeNames(), ...next.getAttributeNames()])) {
    const value = next.getAttribute(name);
    if (name === "open" || value === old.getAttribute(name)) continue; // the reader decides what is open
    if (value === null) old.removeAttribute(name);
    else old.setAttribute(name, value);
  }
  const chosen = next instanceof HTMLSelectElement && next.value !== old.value ? next.value : undefined;
  const unmatched = Map.groupBy(old.childNodes, keyOf);
  const pairs = [...next.childNodes].map((child) => [unmatched.get(keyOf(child))?.shift(), child]);
  for (const child of [...unmatched.values()].flat()) child.remove();
  let place = old.firstChild;
  for (const [match, child] of pairs) {
    if (match) patch(match, child);
    // Text is moved out of an element's way, since moving an element would take its focus and reload its frames.
    while (match instanceof Element && place !== match && !(place instanceof Element)) {
      const text = place;
      place = place.nextSibling;
      text.remove();
    }
    if (match && match === place) place = place.nextSibling;
    else old.insertBefore(match ?? child, place);
  }
  if (chosen !== undefined) old.value = chosen;
}

function showStatus(text, fine) {
  Object.assign($("status"), { textContent: text, className: fine ? "live" : "bad" });
}

let asked = 0;

async function refresh(moved) {
  const mine = ++asked;
  if (moved) $("screen").dataset.tag = "";
  try {
    const response = await fetch(location.href, { cache: "no-store", headers: { "If-None-Match": $("screen").dataset.tag } });
    const text = await response.text();
    if (mine !== asked) return;
    const next = new DOMParser().parseFromString(text, "text/html");
    if (response.status >= 500) return showStatus((next.getElementById("trouble") ?? next.body).textContent, false);
    if (response.redirected) history.replaceState(null, "", response.url);
    if (response.status !== 304) {
      document.title = next.title;
      patch($("screen"), next.getElementById("screen"));
    }
    showStatus("live", true);
  } catch {
    showStatus("quench serve has stopped", false);
  }
}

// follow waits longer after a slow answer, since the server shares its machine with solvers that are being timed.
async function follow() {
  const start = performance.now();
  if (!document.hidden) await refresh();
  setTimeout(follow, Math.min(Math.max(1000, 4 * (performance.now() - start)), 5000));
}
setTimeout(follow, 1000);

function go(address) {
  history.replaceState(null, "", address);
  refresh(true);
}

// A link that sorts, turns a page or goes to the next seed changes the screen in place.
addEventListener("click", (event) => {
  const link = event.target.closest("a.turn[href]");
  if (!link || event.ctrlKey || event.metaKey || event.shiftKey) return;
  event.preventDefault();
  $("matrix")?.scrollTo({ top: 0 });
  go(link.href);
});

// A form's fields are the screen's address.
function submit(event) {
  const form = event.target.closest("form");
  if (!form) return;
  event.preventDefault();
  const query = new URLSearchParams([...new FormData(form)].filter(([, value]) => value !== ""));
  go(`${location.pathname}?${query}`);
}
addEventListener("input", submit);
addEventListener("submit", submit);

addEventListener("keydown", (event) => {
  if (event.altKey || event.ctrlKey || event.metaKey || event.target.matches("input")) return;
  const link = [...document.querySelectorAll("a[data-keys]")].find((link) => link.dataset.keys.split(" ").includes(event.key));
  if (!link) return;
  event.preventDefault();
  link.click();
});
