// The guided declaration: only the module's own choices are shown, and typed rows are not lost by a stray click.
"use strict";

function showChoicesOf(module, offers) {
  for (const select of document.querySelectorAll("select[name^='options_']")) {
    const offered = offers[module]?.[select.name] ?? [];
    select.disabled = select.closest(".field").hidden = offered.length === 0;
    for (const option of select.options) {
      option.hidden = option.disabled = option.value !== "" && !offered.includes(option.value);
    }
    if (!offered.includes(select.value)) select.value = "";
  }
}

function warnBeforeLeaving(form) {
  let unsaved = form.dataset.warnUnsaved === "now";
  form.addEventListener("input", () => (unsaved = true));
  form.addEventListener("submit", () => (unsaved = false));
  window.addEventListener("beforeunload", (event) => {
    if (unsaved) event.preventDefault();
  });
}

const offers = document.getElementById("offers");
if (offers) {
  const module = document.getElementById("id_module");
  const show = () => showChoicesOf(module.value, JSON.parse(offers.textContent));
  module.addEventListener("change", show);
  show();
}
document.querySelectorAll("form[data-warn-unsaved]").forEach(warnBeforeLeaving);
