// Gives a contest's web page a test and an answer. The page loads in its own time, and may then put a test of its
// own over ours. So the fields are put back until the reader edits one, and until the reader touches any control,
// the page is told of them again at ever longer intervals.
addEventListener("load", () => {
  const given = JSON.parse(document.getElementById("quench-fields").textContent);
  const [seed, ...fields] = ["seed", "input", "output"].map((id) => document.getElementById(id));
  if (fields.includes(null)) {
    document.body.prepend('quench cannot fill this page, which lacks <textarea id="input"> or <textarea id="output">.');
    return;
  }
  let filling = false;
  let touched = false;
  let filled; // the fields' values, with line ends as the browser has them

  function fill() {
    filling = true;
    if (seed) seed.value = given.seed;
    for (const field of fields) field.value = given[field.id];
    filled = fields.map((field) => field.value);
    for (const field of fields) field.dispatchEvent(new Event("input", { bubbles: true }));
    filling = false;
  }

  const watch = setInterval(() => fields.some((field, i) => field.value !== filled[i]) && fill(), 100);
  for (const type of ["input", "change", "click"]) {
    addEventListener(type, (event) => {
      const inField = event.target === seed || fields.includes(event.target);
      if (inField && event.isTrusted && type !== "click") clearInterval(watch);
      touched ||= !filling && (event.isTrusted || !inField);
    }, true);
  }
  fill();
  for (let wait = 250; wait <= 8000; wait *= 2) setTimeout(() => touched || fill(), wait);
});
