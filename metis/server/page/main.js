// Type, and see the translation.

import { get, hasKey, post, recall, remember, upload, useKey } from "./api.js";
import { byId, make, onSubmit } from "./dom.js";
import { takeFiles } from "./files.js";
import { Glossary } from "./glossary.js";
import { Words } from "./words.js";

const AUTO = "auto";
const LONG_TEXT = 280;
const EXAMPLES = {
  es: "Mi abuela lee novelas históricas en un banco del parque.",
  ca: "La meva àvia llegeix novel·les històriques en un banc del parc.",
  de: "Meine Großmutter hat auf einer Bank im Park einen Roman gelesen.",
  nl: "Mijn grootmoeder heeft op een bank in het park een roman gelezen.",
  el: "Η γιαγιά μου διαβάζει ιστορικά μυθιστορήματα στον κήπο του σπιτιού.",
};

const [source, from, into] = ["source", "source-language", "target-language"].map(byId);
const glossary = new Glossary(() => translate());
const words = new Words(glossary);
let settings, languages, detected, typing;
let isBusy = false;
let isStale = false;

const nameOf = (code) => languages.find((language) => language.code === code).name;
const sources = () => languages.filter(({ targets }) => targets.includes(into.value));
const option = ({ code, name }) => make("option", { value: code }, name);

/** The language chosen, else the last one detected, else the first that is served. */
function sourceCode() {
  const codes = sources().map(({ code }) => code);
  return [from.value, detected].find((code) => codes.includes(code)) ?? codes[0];
}

function listSources() {
  const wanted = recall("source", AUTO);
  from.replaceChildren(...[{ code: AUTO, name: "Detect language" }, ...sources()].map(option));
  from.value = sources().some(({ code }) => code === wanted) ? wanted : AUTO;
}

function showControls() {
  const text = source.value;
  const isNearLimit = text.length > 0.8 * settings.explainLimit;
  byId("count").textContent = isNearLimit ? `${text.length.toLocaleString("en")} characters` : "";
  byId("clear").hidden = !text;
  byId("example").hidden = Boolean(text) || !(sourceCode() in EXAMPLES);
  document.body.classList.toggle("long", text.length > LONG_TEXT);
  const isDetected = from.value === AUTO && detected && text.trim();
  from.options[0].textContent = isDetected ? `${nameOf(detected)} (detected)` : "Detect language";
  source.lang = sourceCode();
  byId("translation").lang = into.value;
  glossary.turnTo(sourceCode(), into.value, nameOf(sourceCode()));
}

/** One request runs at a time. What is typed meanwhile is sent when it ends. */
async function translate() {
  isStale = true;
  if (isBusy || !settings) return;
  isBusy = true;
  byId("translation").setAttribute("aria-busy", true);
  while (isStale) {
    isStale = false;
    try {
      await translateOnce(source.value);
      byId("error").textContent = "";
    } catch (error) {
      showAnswer(source.value, "", [], "");
      byId("error").textContent = error.message;
      if (error.status === 403) byId("key-form").hidden = false;
    }
  }
  isBusy = false;
  byId("translation").setAttribute("aria-busy", false);
}

async function translateOnce(q) {
  if (!q.trim()) return showAnswer(q, "", [], "");
  const isExplained = q.length <= settings.explainLimit;
  const rows = glossary.rows();
  const fields = { q, source: from.value, target: into.value, glossary: rows };
  const answer = await post(isExplained ? "explain" : "translate", fields);
  if (fields.source === AUTO) detected = answer.detectedLanguage.language;
  showControls();
  // Another language was detected, and that has a glossary of its own.
  isStale ||= glossary.rows() !== rows && glossary.rows().length + rows.length > 0;
  if (isStale && q === source.value) return;
  let status = isExplained ? "" : "Too long to explain word by word";
  if (fields.source === AUTO && detected === into.value) status = `Already in ${nameOf(detected)}`;
  showAnswer(q, answer.translatedText, answer.words ?? [], leftOut(answer) || status);
}

function leftOut({ untranslated }) {
  const places = [...new Set(untranslated?.map(({ place }) => place))];
  const more = places.length > 3 ? ` and ${places.length - 3} more` : "";
  return places.length ? `Not translated: ${places.slice(0, 3).join("; ")}${more}` : "";
}

function showAnswer(q, translation, explained, status) {
  words.show(q, translation, explained);
  byId("status").textContent = status;
  byId("copy").hidden = !translation;
  byId("spoken").textContent = translation.slice(0, LONG_TEXT);
}

function edited() {
  words.mirror(source.value);
  showControls();
  clearTimeout(typing);
  typing = setTimeout(translate, settings.frontendTimeout);
}

function replaceText(text) {
  source.value = text;
  source.focus();
  edited();
}

async function copy() {
  try {
    await navigator.clipboard.writeText(byId("translation").textContent);
    byId("status").textContent = "Copied";
  } catch {
    getSelection().selectAllChildren(byId("translation"));
    byId("status").textContent = "Selected, for you to copy";
  }
}

/** A glossary belongs to one language, so a file's is found first where there are terms. */
async function translateFile(file) {
  const fields = { file, source: from.value, target: into.value };
  const termsOf = (code) => glossary.rows({ source: code, target: fields.target });
  const send = (code) => upload("translate_file", {
    ...fields, source: code, glossary: JSON.stringify(termsOf(code)),
  });
  let answer = await send(fields.source);
  const found = answer.detectedLanguage?.language;
  if (found && termsOf(found).length) answer = await send(found);
  return { url: answer.translatedFileUrl, note: leftOut(answer) };
}

async function start() {
  [settings, languages] = await Promise.all([get("frontend/settings"), get("languages")]);
  const targets = new Set(languages.flatMap((language) => language.targets));
  into.replaceChildren(...languages.filter(({ code }) => targets.has(code)).map(option));
  into.disabled = targets.size === 1;
  listSources();
  byId("key-form").hidden = !settings.keyRequired || hasKey();

  source.addEventListener("input", edited);
  from.addEventListener("change", () => {
    remember("source", from.value);
    edited();
  });
  into.addEventListener("change", () => {
    listSources();
    edited();
  });
  byId("clear").addEventListener("click", () => replaceText(""));
  byId("example").addEventListener("click", () => replaceText(EXAMPLES[sourceCode()]));
  byId("copy").addEventListener("click", copy);
  onSubmit("key-form", () => {
    useKey(byId("key").value);
    byId("key-form").hidden = true;
    replaceText(source.value);
  });
  takeFiles(settings, glossary, translateFile);
  edited();
}

start().catch((error) => {
  byId("error").textContent = error.message;
});
