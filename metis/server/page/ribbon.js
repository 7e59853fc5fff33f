// A sentence's source above its translation, with a thread from each word to its source.

import { draw } from "./dom.js";

const GAP = 15;
const [TOP, BOTTOM, HEIGHT] = [20, 104, 116];
const LEAST_SCALE = 0.8;
const MOST_WORDS = 60;

/** `letters` are the source's code points, which the words' positions count. */
export function drawRibbon(holder, letters, words, current) {
  const shown = sentenceAround(words, letters, current);
  const svg = draw("svg", { height: HEIGHT });
  const scrolled = holder.scrollLeft;
  holder.replaceChildren(svg);
  const sources = sourcePieces(letters, shown.map((at) => words[at]));
  const above = placeRow(svg, sources.map(({ text }) => draw("text", { y: TOP }, text)));
  const below = placeRow(svg, shown.map((at) => {
    const kind = words[at].inserted ? "inserted" : "";
    return draw("text", { y: BOTTOM, class: kind, "data-word": at }, words[at].text);
  }));
  const width = Math.max(above.width, below.width);
  const scale = Math.max(Math.min(holder.clientWidth / width, 1), LEAST_SCALE);
  svg.setAttribute("viewBox", `0 0 ${width} ${HEIGHT}`);
  svg.setAttribute("width", Math.floor(width * scale));
  holder.classList.toggle("wide", width * scale > holder.clientWidth + 1);
  for (const row of [above, below]) spread(row, width);

  shown.forEach((at, place) => {
    const word = words[at];
    const own = above.boxes.filter((_, n) =>
      sources[n].start >= word.source_start && sources[n].end <= word.source_end);
    if (!own.length) return;
    const box = below.boxes[place];
    const [from, to, middle] = [(own[0].x + own.at(-1).x) / 2, box.x, (TOP + BOTTOM) / 2 - 5];
    const d = `M${from} ${TOP + 9} C${from} ${middle} ${to} ${middle} ${to} ${BOTTOM - 19}`;
    const kind = `${word.inserted ? "inserted" : ""} ${at === current ? "current" : ""}`;
    svg[at === current ? "append" : "prepend"](draw("path", { d, class: kind }));
    if (at !== current) return;
    svg.prepend(highlight(box, BOTTOM), ...(word.inserted ? [] : own.map((b) => highlight(b, TOP))));
    const [left, right] = [Math.min(from, to) * scale - 30, Math.max(from, to) * scale + 30];
    const isInView = left > scrolled && right < scrolled + holder.clientWidth;
    holder.scrollLeft = isInView ? scrolled : (left + right - holder.clientWidth) / 2;
  });
}

function sentenceAround(words, letters, current) {
  const endsAfter = (at) => /^[.!?…]+$/.test(words[at].text) ||
    letters.slice(words[at].source_end, words[at + 1]?.source_start).includes("\n");
  let [first, last] = [current, current];
  while (first > 0 && current - first < MOST_WORDS && !endsAfter(first - 1)) first--;
  while (last + 1 < words.length && last - current < MOST_WORDS && !endsAfter(last)) last++;
  return Array.from({ length: last - first + 1 }, (_, n) => first + n);
}

/** The source, cut at spaces and wherever a word's source begins or ends. */
function sourcePieces(letters, words) {
  const cuts = new Set(words.flatMap((word) => [word.source_start, word.source_end]));
  const pieces = [];
  let piece = null;
  for (let at = Math.min(...cuts), end = Math.max(...cuts); at < end; at++) {
    const isSpace = /\s/.test(letters[at]);
    if (isSpace || cuts.has(at)) piece = null;
    if (isSpace) continue;
    if (!piece) pieces.push((piece = { text: "", start: at }));
    piece.text += letters[at];
    piece.end = at + 1;
  }
  return pieces;
}

function placeRow(svg, texts) {
  svg.append(...texts);
  const boxes = texts.map((text) => ({ text, width: text.getComputedTextLength() }));
  return { boxes, width: boxes.reduce((sum, box) => sum + box.width + GAP, 0) };
}

function spread({ boxes, width: own }, width) {
  const gap = GAP + (width - own) / boxes.length;
  let reached = 0;
  for (const box of boxes) {
    box.x = reached + (gap + box.width) / 2;
    box.text.setAttribute("x", box.x);
    reached += box.width + gap;
  }
}

function highlight({ x, width }, baseline) {
  return draw("rect", { x: x - width / 2 - 4, y: baseline - 17, width: width + 8, height: 24, rx: 5 });
}
