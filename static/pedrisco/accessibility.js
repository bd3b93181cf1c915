// What keyboards and screen readers need and the markup cannot say by itself.
"use strict";

/** A table wider than its box takes the focus, so that the arrow keys can scroll it. */
function focusWhileScrollable(box) {
  const observer = new ResizeObserver(() => {
    if (box.scrollWidth > box.clientWidth) box.tabIndex = 0;
    else box.removeAttribute("tabindex");
  });
  [box, ...box.children].forEach((element) => observer.observe(element));
}

/** Select2 hides the labelled select behind boxes that have no name. */
function nameAutocomplete(select) {
  for (const box of select.nextElementSibling.querySelectorAll("[role=combobox], [role=textbox]")) {
    box.setAttribute("aria-label", select.labels[0].textContent);
  }
}

function closeFilter(event) {
  const open = document.querySelector(".filters [open]");
  if (open && event.key === "Escape") open.querySelector("summary").focus();
  if (open && (event.key === "Escape" || !open.contains(event.target))) open.open = false;
}

document.querySelectorAll(".scroll, #changelist .results").forEach(focusWhileScrollable);
window.addEventListener("load", () => {
  // jQuery starts Select2 from a timer, which may still be waiting.
  setTimeout(() => document.querySelectorAll("select.select2-hidden-accessible").forEach(nameAutocomplete));
});
for (const type of ["click", "keyup"]) document.addEventListener(type, closeFilter);
