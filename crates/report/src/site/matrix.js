// Draws the matrix. The filters live in the address, so each view has a link of its own.
// Names are only ever set as text.
"use strict";

const ROWS_AT_A_TIME = 200;
const form = document.getElementById("filters");
const more = document.getElementById("more");
const body = document.querySelector("tbody");
let waiting = [];

function element(tag, properties, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

function row({ family, id, digits }) {
  const href = `${family.page}#${encodeURIComponent(id)}`;
  const cells = [...digits].map((digit) => {
    const verdict = digit === " " ? "not run" : MATRIX.verdicts[digit];
    return element("td", {}, element("span", { className: `verdict ${verdict}` }, verdict));
  });
  return element("tr", {}, element("th", { scope: "row" }, element("a", { href }, id)), ...cells);
}

function showMore() {
  body.append(...waiting.splice(0, ROWS_AT_A_TIME).map(row));
  more.hidden = waiting.length === 0;
}

function show() {
  const words = form.q.value.toLowerCase().split(/\s+/);
  const wanted = form.verdict.value && String(MATRIX.verdicts.indexOf(form.verdict.value));
  waiting = MATRIX.families.flatMap((family) =>
    family.cases
      .filter(([id]) => words.every((word) => `${id} ${family.about}`.toLowerCase().includes(word)))
      .filter(([, digits, disagree]) => digits.includes(wanted) && (disagree || !form.disagree.checked))
      .map(([id, digits]) => ({ family, id, digits })),
  );
  const count = waiting.length;
  document.getElementById("count").textContent = `${count} ${count === 1 ? "case" : "cases"}`;
  body.replaceChildren();
  showMore();
}

function readAddress() {
  const filters = new URLSearchParams(location.hash.slice(1));
  form.q.value = filters.get("q") ?? "";
  form.verdict.value = filters.get("verdict") ?? "";
  form.disagree.checked = filters.has("disagree");
  show();
}

form.addEventListener("input", () => {
  const filters = [...new FormData(form)].filter(([, value]) => value);
  history.replaceState(null, "", `#${new URLSearchParams(filters)}`);
  show();
});
form.addEventListener("submit", (event) => event.preventDefault());
more.addEventListener("click", showMore);
addEventListener("hashchange", readAddress);

const headings = MATRIX.drivers.map(([label, href]) =>
  element("th", { scope: "col" }, element("a", { href }, label)),
);
document.querySelector("thead").append(element("tr", {}, element("th", { scope: "col" }, "case"), ...headings));
document
  .getElementById("warnings")
  .append(...MATRIX.warnings.map((text) => element("p", { className: "warning" }, text)));
readAddress();
