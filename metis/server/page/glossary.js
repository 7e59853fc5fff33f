// The reader's glossary: one for each pair, kept in this browser and sent with each request.

import { recall, remember, upload } from "./api.js";
import { byId, make, onSubmit } from "./dom.js";

const MOST_SHOWN = 200;
const MOST_TERMS = 10000;
const ABOUT = "A term always wins, in any inflection; without a translation it stays as it is. " +
  "Your terms are kept in this browser.";

export class Glossary {
  #byPair = new Map();
  #pair = { source: "", target: "", name: "" };
  #changed;

  constructor(changed) {
    this.#changed = changed;
    onSubmit("term-form", () => {
      this.keep(byId("term-source").value, byId("term-target").value);
      byId("term-form").reset();
      byId("term-source").focus();
    });
    byId("export").addEventListener("click", () => this.#export());
    byId("import").addEventListener("click", () => byId("glossary-file").click());
    byId("glossary-file").addEventListener("change", async ({ target }) => {
      if (target.files.length) await this.import(target.files[0]);
      target.value = "";
    });
    addEventListener("storage", ({ key }) => {
      if (key !== null && !key.startsWith("metis.glossary.")) return;
      this.#byPair.clear();
      this.#show();
      changed();
    });
  }

  /** Rows of source, target and part of speech. */
  rows({ source, target } = this.#pair) {
    const name = `glossary.${source}-${target}`;
    if (!this.#byPair.has(name)) {
      const stored = recall(name, []);
      const isRow = (row) => Array.isArray(row) && row[0] && row.every((c) => typeof c === "string");
      this.#byPair.set(name, Array.isArray(stored) ? stored.filter(isRow) : []);
    }
    return this.#byPair.get(name);
  }

  turnTo(source, target, name) {
    if (source === this.#pair.source && target === this.#pair.target) return;
    this.#pair = { source, target, name };
    this.#show();
  }

  has(source) {
    return this.rows().some((row) => row[0] === source);
  }

  keep(source, target) {
    const tidy = (text) => text.replace(/[\s\p{Cc}]+/gu, " ").trim().normalize();
    if (tidy(source)) this.#merge([[tidy(source), tidy(target), ""]]);
  }

  forget(source) {
    this.#store(this.rows().filter((row) => row[0] !== source));
  }

  async import(file) {
    const pair = this.#pair;
    try {
      const { terms, warnings } = await upload("read_glossary", { file, ...pair });
      if (this.#merge(terms, pair)) {
        this.#note([`Read ${counted(terms.length)} from ${file.name}.`, ...warnings].join(" "));
      }
    } catch (error) {
      this.#note(error.message);
    }
  }

  #merge(added, pair = this.#pair) {
    const sources = new Set(added.map((row) => row[0]));
    const rows = [...added, ...this.rows(pair).filter((row) => !sources.has(row[0]))];
    if (rows.length <= MOST_TERMS) return this.#store(rows, pair);
    this.#note(`The page holds ${counted(MOST_TERMS)} at most. For more, use metis serve --glossary.`);
    return false;
  }

  #store(rows, { source, target } = this.#pair) {
    const name = `glossary.${source}-${target}`;
    this.#byPair.set(name, rows);
    this.#show();
    this.#changed();
    if (remember(name, rows)) return true;
    this.#note("This browser will not store your glossary. Export it before you leave.");
    return false;
  }

  #note(text) {
    byId("glossary-note").textContent = text;
  }

  #show() {
    const rows = this.rows();
    byId("glossary-about").textContent = `${this.#pair.name}, ${counted(rows.length)}`;
    byId("export").disabled = !rows.length;
    byId("terms").replaceChildren(...rows.slice(0, MOST_SHOWN).map((row) => this.#chip(...row)));
    this.#note(rows.length > MOST_SHOWN ? `The newest ${MOST_SHOWN} are shown.` : ABOUT);
  }

  #chip(source, target) {
    const remove = make("button", { class: "plain", "aria-label": `Remove ${source}` }, "×");
    remove.addEventListener("click", () => {
      this.forget(source);
      byId("term-source").focus({ preventScroll: true });
    });
    const written = target ? ["→ ", make("strong", {}, target)] : [make("em", {}, "kept as it is")];
    return make("li", {}, make("span", {}, `${source} `, ...written), remove);
  }

  #export() {
    const { source, target } = this.#pair;
    const lines = [[source, target, "pos"], ...this.rows()].map((row) => row.map(cell).join(","));
    // The mark makes spreadsheets read it as UTF-8.
    const file = new Blob(["\ufeff", lines.join("\r\n"), "\r\n"], { type: "text/csv" });
    const href = URL.createObjectURL(file);
    make("a", { href, download: `glossary.${source}-${target}.csv` }).click();
    setTimeout(() => URL.revokeObjectURL(href), 60000);
  }
}

const counted = (count) => `${count.toLocaleString("en")} ${count === 1 ? "term" : "terms"}`;

/** An apostrophe keeps a spreadsheet from running the cell. Metis takes it off again. */
function cell(text) {
  const guarded = /^'*[=+\-@]/.test(text) ? `'${text}` : text;
  return `"${guarded.replaceAll('"', '""')}"`;
}
