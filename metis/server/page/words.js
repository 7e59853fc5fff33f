// The translation as words that can be pointed at, tapped, or walked through by keyboard.

import { byId, make, onSubmit } from "./dom.js";
import { isTerm, isUnknown, showReasons } from "./reasons.js";
import { drawRibbon } from "./ribbon.js";

// Long enough for the pointer to cross other words on its way to the senses.
const HOVER_MILLISECONDS = 140;

export class Words {
  #letters = [];
  #words = [];
  #elements = new Map();
  #current = -1;
  #glossary;

  constructor(glossary) {
    this.#glossary = glossary;
    const numberOf = ({ target }) => Number(target.dataset?.word ?? -1);
    const point = (event) => numberOf(event) >= 0 && this.#select(numberOf(event));
    let hovering;
    const pane = byId("translation");
    pane.addEventListener("pointermove", (event) => {
      clearTimeout(hovering);
      const number = numberOf(event);
      if (number < 0 || number === this.#current || byId("own").value) return;
      hovering = setTimeout(() => this.#select(number), HOVER_MILLISECONDS);
    });
    pane.addEventListener("pointerleave", () => clearTimeout(hovering));
    pane.addEventListener("focusin", point);
    pane.addEventListener("click", point);
    pane.addEventListener("keydown", (event) => this.#walk(event));
    byId("ribbon").addEventListener("click", point);
    byId("why").addEventListener("keydown", (event) => this.#walkSenses(event));
    const entry = () => this.#words[this.#current].reasons.entry;
    onSubmit("own-form", () => glossary.keep(entry(), byId("own").value));
    byId("forget").addEventListener("click", () => glossary.forget(entry()));
  }

  /** The word that was selected stays so, if its source is still in its place. */
  show(source, translation, words) {
    const before = this.#words[this.#current];
    const hadFocus = document.activeElement.closest("#why, #translation");
    [this.#letters, this.#words, this.#current] = [Array.from(source), words, -1];
    this.#write(Array.from(translation));
    const isSame = (word, at) => this.#elements.has(at) && word.inserted === before?.inserted &&
      word.source_start <= before.source_start && before.source_start < word.source_end;
    const again = words.findIndex(isSame);
    this.#select(again);
    if (hadFocus) this.#elements.get(again)?.focus({ preventScroll: true });
  }

  /** While the source is being edited, positions in it are stale. */
  mirror(text) {
    byId("mirror").replaceChildren(`${text}\n`);
  }

  #write(letters) {
    const parts = document.createDocumentFragment();
    let reached = 0;
    this.#elements.clear();
    this.#words.forEach((word, number) => {
      if (!/[\p{L}\p{N}]/u.test(word.text)) return;
      const kind = isTerm(word) ? "term" : isUnknown(word) ? "unknown" : "";
      const attributes = { class: `word ${kind}`, role: "button", "data-word": number };
      const element = make("span", attributes, word.text);
      parts.append(letters.slice(reached, word.start).join(""), element);
      reached = word.end;
      this.#elements.set(number, element);
    });
    parts.append(letters.slice(reached).join(""));
    byId("translation").replaceChildren(parts);
  }

  #select(number) {
    const word = this.#elements.has(number) ? this.#words[number] : null;
    if (!word && this.#words[number]) return;
    this.#current = word ? number : -1;
    const stop = word ? number : this.#elements.keys().next().value;
    for (const [at, element] of this.#elements) {
      element.classList.toggle("current", at === number);
      element.tabIndex = at === stop ? 0 : -1;
    }
    byId("hint").hidden = Boolean(word);
    byId("reasons").hidden = !word;
    this.#markSource(word);
    if (!word) return;
    showReasons(word, this.#words, this.#glossary);
    drawRibbon(byId("ribbon"), this.#letters, this.#words, number);
    byId("spoken").textContent = `${word.text}, from ${word.source}`;
  }

  #markSource(word) {
    const text = byId("source").value;
    if (!word || text !== this.#letters.join("")) return this.mirror(text);
    const piece = (start, end) => this.#letters.slice(start, end).join("");
    const mark = make("mark", {}, piece(word.source_start, word.source_end));
    byId("mirror").replaceChildren(piece(0, word.source_start), mark, `${piece(word.source_end)}\n`);
    const editor = byId("mirror").parentElement;
    const [own, frame] = [mark.getBoundingClientRect(), editor.getBoundingClientRect()];
    const isOutside = own.top < frame.top || own.bottom > frame.bottom;
    if (isOutside && document.activeElement !== byId("source")) {
      editor.scrollTop += own.top - frame.top - frame.height / 2;
    }
  }

  #walk(event) {
    const numbers = [...this.#elements.keys()];
    const place = numbers.indexOf(this.#current);
    const steps = { ArrowLeft: place - 1, ArrowRight: place + 1, Home: 0, End: numbers.length - 1 };
    if (event.altKey || event.ctrlKey || event.metaKey) return;
    if (event.key in steps) this.#elements.get(numbers[steps[event.key]])?.focus();
    else if (["Enter", " ", "ArrowDown"].includes(event.key)) senseButtons()[0]?.focus();
    else if (event.key === "Escape") byId("source").focus();
    else return;
    event.preventDefault();
  }

  #walkSenses(event) {
    const buttons = senseButtons();
    const place = buttons.indexOf(event.target);
    const step = { ArrowUp: -1, ArrowDown: 1 }[event.key];
    if (event.key === "Escape") this.#elements.get(this.#current)?.focus();
    else if (step && place >= 0) buttons[place + step]?.focus();
    else return;
    event.preventDefault();
  }
}

const senseButtons = () => [...byId("senses").querySelectorAll("button:enabled")];
