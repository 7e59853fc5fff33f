// The panel that says why a word was chosen, and why it stands where it does.

import { byId, make } from "./dom.js";

const PARTS_OF_SPEECH = {
  NOUN: "noun", PROPN: "name", VERB: "verb", AUX: "auxiliary", ADJ: "adjective", ADV: "adverb",
  ADP: "preposition", DET: "determiner", PRON: "pronoun", NUM: "number", CCONJ: "conjunction",
  SCONJ: "conjunction", PART: "particle", INTJ: "interjection",
};

export const isTerm = (word) => word.reasons.origins.includes("glossary");
export const isUnknown = (word) => word.reasons.origins.includes("unknown");

export function showReasons(word, words, glossary) {
  const { entry, senses } = word.reasons;
  const arrow = word.inserted ? " added for " : " ← ";
  byId("word").replaceChildren(word.text, make("span", { class: "from" }, arrow, word.source));
  byId("entry").textContent = provenance(word);
  const offered = entry && !word.inserted ? senses : [];
  byId("senses").replaceChildren(...offered.map((sense) => senseRow(word, sense, glossary)));
  byId("sense-head").hidden = !offered.length;
  byId("own-form").hidden = !offered.length;
  byId("own-form").reset();
  byId("forget").hidden = !glossary.has(entry);
  showOrder(word, words);
}

function provenance(word) {
  const { entry, pos, origins } = word.reasons;
  if (!entry) return origins[0] ? `Written by ${origins[0]}.` : "Written by a rule.";
  if (isUnknown(word)) return "No dictionary has this word, so it is copied.";
  const named = [entry, PARTS_OF_SPEECH[pos]].filter(Boolean).join(", ");
  if (isTerm(word)) return `${named}. Set by the glossary.`;
  return origins[0] === "copied" ? `${named}. Copied as it is.` : `${named}. From ${origins.join(", ")}.`;
}

function senseRow(word, sense, glossary) {
  const percent = `${Math.round(Math.min(sense.share, 1) * 100)}%`;
  const share = sense.share < 0.005 ? "<1%" : percent;
  const score = sense.score === null ? "–" : signed(sense.score);
  const bar = make("i");
  bar.style.setProperty("--share", percent);
  const name = sense.target || "(no word)";
  const row = make(
    "button",
    { class: "sense", "aria-pressed": sense.chosen, "aria-label": `${name}, share ${share}, score ${score}` },
    make("span", {}, name),
    make("span", { class: "share quiet" }, bar, make("span", {}, share)),
    make("span", { class: "quiet" }, score),
  );
  row.disabled = !sense.target;
  row.addEventListener("click", () => glossary.keep(word.reasons.entry, sense.target));
  return make("li", {}, row);
}

const signed = (score) => (score > 0 ? "+" : score < 0 ? "−" : "") + Math.abs(score).toFixed(2);

function showOrder(word, words) {
  const { order, clause_example: nearest } = word.reasons;
  byId("order").replaceChildren(...(order ? reordering(order) : [withoutRule(word, words)]));
  const sentence = order?.example ?? nearest;
  byId("corpus").hidden = !sentence;
  byId("corpus-sentence").textContent = closedUp(sentence ?? "");
  byId("corpus-caption").textContent = order?.example
    ? "The corpus sentence that set this order"
    : "The corpus sentence most like this clause";
}

function reordering({ rule, source }) {
  const [, name, place] = rule.match(/^(.*?)(?: \((.*)\))?$/);
  const isRule = place !== "corpus";
  return [
    `“${source}” was reordered by the ${isRule ? "rule" : "corpus method"} `,
    make("code", {}, name.replaceAll("_", " ")),
    make("span", { class: "quiet" }, isRule && place ? ` ${place}` : ""),
  ];
}

function withoutRule(word, words) {
  const crosses = (other) => !other.inserted && (other.start < word.start
    ? other.source_start >= word.source_end
    : other.source_end <= word.source_start);
  if (word.inserted) return "The source has no such word. The language models wanted one here.";
  return words.some(crosses)
    ? "This word moved when the parts of its clause were put in the target language’s order."
    : "This word kept its place.";
}

/** The corpus keeps its sentences as tokens. */
const closedUp = (tokens) => tokens.replace(/ (?=[,.;:!?)%]|n't\b|'(?:s|re|ve|ll|d|m)\b)|(?<=[($]) /g, "");
