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

export function randomId() {
  return Array.from(crypto.getRandomValues(new Uint8Array(16)), (byte) => byte.toString(16).padStart(2, "0")).join("");
}

const showSignal = () => ($("#no-signal").hidden = navigator.onLine);
addEventListener("online", showSignal);
addEventListener("offline", showSignal);
showSignal();
