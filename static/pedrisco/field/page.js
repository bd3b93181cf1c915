export const $ = (selector, root = document) => root.querySelector(selector);
export const $$ = (selector, root = document) => [...root.querySelectorAll(selector)];
export const words = $("#words").dataset;
export const user = document.body.dataset.user;

export function element(tag, text = "", properties = {}) {
  return Object.assign(document.createElement(tag), { textContent: text }, properties);
}

/** Write in an element, or in a part of it, and hide it when there is nothing to say. */
export function say(holder, text, part = holder) {
  part.textContent = text;
  holder.hidden = !text;
}

export const worded = (sentence, values) => sentence.replace(/{(\w+)}/g, (_, name) => values[name]);
export const cloned = (id) => $(id).content.firstElementChild.cloneNode(true);

export const DAY = { day: "2-digit", month: "2-digit", year: "numeric" };
export const moment = (time) => new Date(time).toLocaleString("es-ES", { ...DAY, hour: "2-digit", minute: "2-digit" }).replace(",", "");

export function randomId() {
  return Array.from(crypto.getRandomValues(new Uint8Array(16)), (byte) => byte.toString(16).padStart(2, "0")).join("");
}

// A page brought back from the browser's history would show, and store, what it knew then.
addEventListener("pageshow", (event) => event.persisted && location.reload());

const showSignal = () => ($("#no-signal").hidden = navigator.onLine);
addEventListener("online", showSignal);
addEventListener("offline", showSignal);
showSignal();
