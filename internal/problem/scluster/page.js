// Draws the chosen one of `scenes` into the layers of picture.html. Costs, links and faults come
// ready-made from scene.go; this file only moves things and answers the pointer.

const playMillis = 2000;
const radius = 0.38;

let scene; // the case on show
let dots; // its individuals, each with its elements and its current x and y
let frame = 0; // the next frame's request, while playing

function svgElement(tag, attributes, text = "") {
  const element = document.createElementNS($("board").namespaceURI, tag);
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
  element.textContent = text;
  return element;
}

const terms = (pairs) => pairs.flatMap(([name, value]) => [htmlElement("dt", name), htmlElement("dd", value)]);
const steps = (d) => Math.abs(d.endX - d.homeX) + Math.abs(d.endY - d.homeY);
const cell = (x, y) => `row ${y + 1}, column ${x + 1}`;
const homePath = (d) => `M${d.homeX} ${d.homeY}m-.16 -.16h.32v.32h-.32z`;
const movePath = (d) => `M${d.homeX} ${d.homeY}L${d.x} ${d.y}`;

function costTerms(move, contact) {
  if (!scene.costed) return [["Cost", "none"]];
  return [["Moves, 1000·A", fixed(move)], ["Contacts, 10·B", fixed(contact)], ["Cost", fixed(move + contact)]];
}

function newDot([who, power, homeX, homeY, endX, endY, move, contact, absent]) {
  const { fill, ink } = palette[power];
  const circle = svgElement("circle", { r: radius, fill, opacity: absent ? 0.35 : 1 });
  const label = scene.labelled ? svgElement("text", { dy: ".35em", fill: ink }, who) : null;
  return { who, power, homeX, homeY, endX, endY, move, contact, absent, circle, label };
}

function showCase(number) {
  scene = scenes[number - 1];
  dots = scene.dots.map(newDot);
  const moved = dots.filter(steps);
  $("case").value = number;
  $("previous").disabled = number === 1;
  $("next").disabled = number === scenes.length;
  $("fault").hidden = !scene.fault;
  $("fault").textContent = `Invalid: ${scene.fault}`;
  $("facts").replaceChildren(...terms([
    ["Grid", `${scene.n} × ${scene.n}`],
    ["Individuals", fixed(scene.k, 0)],
    ["Density", fixed(scene.k / scene.n ** 2, 3)],
    ["Moved", fixed(moved.length, 0)],
    ["Steps", fixed(moved.reduce((sum, d) => sum + steps(d), 0), 0)],
    ...costTerms(scene.cost.Move, scene.cost.Contact),
  ]));
  $("board").setAttribute("viewBox", `-.5 -.5 ${scene.n} ${scene.n}`);
  const paths = { grid: scene.grid, links: scene.links, marks: scene.marks, halos: scene.marks, homes: moved.map(homePath).join("") };
  for (const [id, path] of Object.entries(paths)) $(id).setAttribute("d", path);
  $("dots").replaceChildren(...dots.map((d) => d.circle));
  $("labels").replaceChildren(...dots.flatMap((d) => d.label ?? []));
  showTime();
}

// showTime puts everyone as far along their way as the slider says.
function showTime() {
  const t = $("time").value / 100;
  for (const d of dots) {
    d.x = d.homeX + t * (d.endX - d.homeX);
    d.y = d.homeY + t * (d.endY - d.homeY);
    d.circle.setAttribute("cx", d.x);
    d.circle.setAttribute("cy", d.y);
    d.label?.setAttribute("x", d.x);
    d.label?.setAttribute("y", d.y);
  }
  $("moves").setAttribute("d", dots.filter(steps).map(movePath).join(""));
  $("links").setAttribute("opacity", t ** 12); // they hold only at the end
  pointAt(null);
}

function play() {
  const began = performance.now() - ($("time").value % 100) / 100 * playMillis;
  const advance = () => {
    $("time").value = 100 * (performance.now() - began) / playMillis;
    showTime();
    if ($("time").value < 100) frame = requestAnimationFrame(advance);
    else pause();
  };
  $("play").textContent = "Pause";
  advance();
}

function pause() {
  cancelAnimationFrame(frame);
  frame = 0;
  $("play").textContent = "Play";
}

// nearest returns the dot closest to the pointer, since a finger is wider than a dot on a large grid.
function nearest(event) {
  const p = new DOMPoint(event.clientX, event.clientY).matrixTransform($("board").getScreenCTM().inverse());
  let best = null;
  let reach = Math.max(0.7, scene.n / 30);
  for (const d of dots) {
    const distance = Math.hypot(d.x - p.x, d.y - p.y);
    if (distance < reach) [best, reach] = [d, distance];
  }
  return best;
}

// pointAt rings a dot, traces its move and shows its cost. With null it shows none.
function pointAt(d) {
  const tip = $("tip");
  tip.hidden = !d;
  $("pointed").setAttribute("d", d ? `${homePath(d)}${movePath(d)}m-.5 0a.5 .5 0 0 0 1 0a.5 .5 0 0 0 -1 0` : "");
  if (!d) return;
  tip.replaceChildren(htmlElement("strong", `Individual ${d.who}`), htmlElement("dl", ...terms([
    ["Power", d.power],
    ["Home", cell(d.homeX, d.homeY)],
    ["End", d.absent ? "not in the answer" : cell(d.endX, d.endY)],
    ["Steps", steps(d)],
    ...costTerms(d.move, d.contact),
  ])));
  const stage = $("stage").getBoundingClientRect();
  const spot = d.circle.getBoundingClientRect();
  const gap = 12;
  const left = (spot.left + spot.right - tip.offsetWidth) / 2 - stage.left;
  const above = spot.top - stage.top - tip.offsetHeight - gap;
  const below = spot.bottom - stage.top + gap;
  const fitsBelow = below + tip.offsetHeight < stage.height;
  // The side away from home keeps the move in sight.
  const goesBelow = above < 0 || (d.homeY < d.y && fitsBelow);
  tip.style.left = `${Math.max(0, Math.min(left, stage.width - tip.offsetWidth))}px`;
  tip.style.top = `${goesBelow ? below : above}px`;
}

// The address keeps the case, so that reloading after another run shows the same one.
function choose(number) {
  history.replaceState(null, "", `#${number}`);
  showCase(number);
}

function showAddressed() {
  const number = Number(location.hash.slice(1));
  showCase(scenes[number - 1] ? number : Number($("case").value));
}

$("case").onchange = () => choose(Number($("case").value));
$("previous").onclick = () => choose(scene.number - 1);
$("next").onclick = () => choose(scene.number + 1);
$("time").oninput = () => { pause(); showTime(); };
$("play").onclick = () => (frame ? pause() : play());
$("layers").onchange = ({ target }) => { $(target.value).style.display = target.checked ? "" : "none"; };
$("board").onpointermove = $("board").onpointerdown = (event) => pointAt(nearest(event));
$("board").onpointerleave = (event) => { if (event.pointerType === "mouse") pointAt(null); };
window.onresize = () => pointAt(null);
window.onhashchange = showAddressed;
showAddressed();
