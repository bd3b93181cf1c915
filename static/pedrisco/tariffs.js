// A table is saved a page at a time, so leaving the page would lose what was typed.
const form = document.querySelector("form[data-unsaved]");
if (form) {
  form.addEventListener("input", () => { form.dataset.unsaved = "yes"; });
  form.addEventListener("submit", () => { form.dataset.unsaved = ""; });
  window.addEventListener("beforeunload", (event) => {
    if (form.dataset.unsaved) event.preventDefault();
  });
}
