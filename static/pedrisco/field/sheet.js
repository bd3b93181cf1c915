// An acta in words, as cards of { title, facts, rows, figures }: what is read, then signed, then copied.
import { element, words } from "./page.js";

export function cardOf({ title, facts = "", rows, figures = [] }) {
  const card = element("article", "", { className: "card" });
  const list = element("dl");
  for (const [label, text] of rows) list.append(element("dt", label), element("dd", text));
  card.append(element("h2", title), element("p", facts, { className: "hint" }), list);
  card.append(...figures.map((text) => element("p", text, { className: "notice figure" })));
  return card;
}

export function signedCards({ sheet, signature }) {
  const cards = sheet.map(cardOf);
  if (signature) cards.at(-1).append(element("img", "", { src: signature, alt: words.signature, className: "signature" }));
  return cards;
}
