const body = document.querySelector("#sentences tbody");
const rows = [...body.rows];
const [filter, order, count] = ["filter", "order", "count"].map((id) => document.getElementById(id));
const keys = {
  line: (row) => +row.dataset.line,
  worst: (row) => +row.dataset.score,
  best: (row) => -row.dataset.score,
  behind: (row) => +row.dataset.lead,
  ahead: (row) => -row.dataset.lead,
};

filter.addEventListener("input", () => {
  const wanted = filter.value.toLowerCase();
  for (const row of rows) row.hidden = !row.textContent.toLowerCase().includes(wanted);
  count.value = wanted ? `${rows.filter((row) => !row.hidden).length} of ${rows.length}` : "";
});
order.addEventListener("change", () => {
  const key = keys[order.value];
  body.append(...rows.sort((one, other) => key(one) - key(other)));
});
