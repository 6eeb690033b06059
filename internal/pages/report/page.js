// Sorts, filters and pages the table of results, whose columns results.go writes.

const pageSize = 20;

function readRows(table) {
  return table.seed.map((seed, i) => {
    const valid = table.verdict[i] === "ok";
    return {
      seed: BigInt(seed),
      file: table.file[i],
      rank: table.run[i],
      run: table.names[table.run[i]],
      verdict: table.verdict[i],
      score: valid ? table.score[i] : null,
      ofBest: valid ? table.ofBest[i] : null,
      millis: table.millis[i],
      cpu: table.cpu[i] < 0 ? null : table.cpu[i],
      kb: table.kb[i],
      output: table.output[i] || null,
      ...Object.fromEntries(table.figures.map((column, k) => [`figure${k}`, column.values[i]])),
    };
  });
}

// order compares rows by one column. Those without a value in it come last, whichever the direction.
function order(key, direction) {
  const compare = (a, b) => (a > b) - (a < b);
  return (a, b) => (a[key] === null) - (b[key] === null) || direction * compare(a[key], b[key]) ||
    compare(a.seed, b.seed) || a.rank - b.rank;
}

function cell(content, className = "") {
  return Object.assign(htmlElement("td", content), { className });
}

// short writes a whole number as it is, and any other to six digits.
function short(x) {
  return x?.toLocaleString("en", { maximumSignificantDigits: Number.isInteger(x) ? 16 : 6 }) ?? "";
}

function rowElement(row, { decimals, figures }) {
  const valid = row.verdict === "ok";
  const output = row.output && htmlElement("details", htmlElement("summary", row.output.split("\n")[0]), htmlElement("pre", row.output));
  return htmlElement("tr",
    cell(row.file ? `${row.file} (${row.seed})` : row.seed),
    cell(row.run, "text name"),
    cell(valid ? fixed(row.score, decimals) : ""),
    cell(valid ? `${fixed(row.ofBest, 2)}%` : ""),
    valid ? cell("ok", "text") : cell(`✕ ${row.verdict}`, "text bad"),
    cell(row.millis < 0 ? "" : `${fixed(row.millis / 1000, 3)} s`),
    cell(row.cpu === null ? "" : `${fixed(row.cpu / 1000, 3)} s`),
    cell(row.kb === null ? "" : `${fixed(row.kb / 1000, 1)} MB`),
    ...figures.map((_, k) => cell(short(row[`figure${k}`]))),
    cell(output ?? "", "text"));
}

function startTable(table) {
  const rows = readRows(table);
  const headings = document.querySelectorAll("th[data-key]");
  let chosen; // the rows that pass the filters
  let first; // the index in chosen at which the page starts

  function turnTo(index) {
    first = index;
    const last = Math.min(first + pageSize, chosen.length);
    $("rows").replaceChildren(...chosen.slice(first, last).map((row) => rowElement(row, table)));
    $("range").textContent = last ? `${fixed(first + 1, 0)}–${fixed(last, 0)} of ${fixed(chosen.length, 0)}` : "none";
    $("previous").disabled = first === 0;
    $("next").disabled = last === chosen.length;
  }

  function filter() {
    const run = $("run").value;
    const failuresOnly = $("failures").checked;
    chosen = rows.filter((row) => (run === "" || row.rank === Number(run)) && !(failuresOnly && row.verdict === "ok"));
    turnTo(0);
  }

  function sortBy(heading) {
    const reverse = heading.getAttribute("aria-sort") === "ascending";
    for (const other of headings) other.removeAttribute("aria-sort");
    heading.setAttribute("aria-sort", reverse ? "descending" : "ascending");
    rows.sort(order(heading.dataset.key, reverse ? -1 : 1));
    filter();
  }

  for (const heading of headings) heading.onclick = () => sortBy(heading);
  $("run").onchange = $("failures").onchange = filter;
  $("previous").onclick = () => turnTo(first - pageSize);
  $("next").onclick = () => turnTo(first + pageSize);
  sortBy(headings[0]);
}

if ($("table")) startTable(JSON.parse($("table").textContent));
