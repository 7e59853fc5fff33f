// Documents that are dropped on the page, or chosen.

import { byId, make } from "./dom.js";

const GLOSSARY_FILE = /\.(csv|tsv|xlsx|tbx)$/i;

/** `translate` takes a file, and gives the `url` of its translation, and a `note` or nothing. */
export function takeFiles(settings, glossary, translate) {
  const formats = settings.supportedFilesFormat;
  const megabytes = settings.fileLimit / 2 ** 20;
  byId("formats").textContent =
    `Word, OpenDocument, HTML, Markdown, subtitles, PO, XLIFF or text, up to ${megabytes} MB`;
  byId("document-file").accept = formats.join();

  async function take(file) {
    const state = make("span", { class: "quiet" }, "Translating…");
    const row = make("li", {}, make("span", {}, file.name), state);
    byId("files").prepend(row);
    row.scrollIntoView({ block: "nearest" });
    try {
      if (!formats.some((end) => file.name.toLowerCase().endsWith(end))) {
        throw new Error(`Metis translates ${formats.join(" ")}`);
      }
      if (file.size > settings.fileLimit) throw new Error(`It is larger than ${megabytes} MB.`);
      const { url, note } = await translate(file);
      if (note) state.before(make("span", { class: "failed" }, note));
      // Behind a proxy the server may not know its own address.
      const href = `download_file/${url.split("/").pop()}`;
      const label = `Download the translation of ${file.name}`;
      state.replaceWith(make("a", { href, download: "", "aria-label": label }, "Download"));
    } catch (error) {
      state.replaceWith(make("span", { class: "failed" }, error.message));
    }
  }

  async function takeAll(files) {
    for (const file of files) await (GLOSSARY_FILE.test(file.name) ? glossary.import(file) : take(file));
  }

  byId("choose").addEventListener("click", () => byId("document-file").click());
  byId("document-file").addEventListener("change", ({ target }) => {
    takeAll([...target.files]);
    target.value = "";
  });
  for (const kind of ["dragover", "dragleave", "drop"]) {
    addEventListener(kind, (event) => {
      if (!event.dataTransfer.types.includes("Files")) return;
      event.preventDefault();
      document.body.classList.toggle("dragging", kind === "dragover");
      if (kind === "drop") takeAll([...event.dataTransfer.files]);
    });
  }
}
