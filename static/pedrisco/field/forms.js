// The forms that the server drew: filling, reading and faulting them. Numbers stay text throughout.
import { $, $$, element, words } from "./page.js";

const inputsOf = (root) => $$("[name]", root);
const isActive = (input) => !input.closest(".group[hidden]");
const listed = (input) => input.value.split(/[;\s]+/).filter(Boolean);

export function formOf(part, values) {
  const form = element("form");
  form.append($(`template[data-form="${part.form}"]`).content.cloneNode(true));
  fill(form, values);
  return form;
}

export function fill(form, values) {
  for (const input of inputsOf(form)) {
    const value = values[input.name] ?? "";
    if (input.type === "checkbox") input.checked = Boolean(value);
    else if (input.type === "radio") input.checked = value === input.value;
    else {
      // A stored code that the plan no longer offers is shown and refused, never dropped unseen.
      if (input.options && ![...input.options].some((option) => option.value === value)) input.add(new Option(value));
      input.value = value;
    }
  }
  refresh(form);
  for (const group of $$("details", form)) group.open = inputsOf(group).some((input) => values[input.name]);
}

function refresh(form) {
  for (const group of $$("[data-when]", form)) {
    group.hidden = !group.dataset.equals.split(" ").includes(form.elements[group.dataset.when].value);
  }
  for (const count of $$(".field output", form)) count.value = listed($("textarea", count.closest(".field"))).length;
}

function valueOf(input) {
  if (input.type === "checkbox") return input.checked;
  return input.type === "radio" && !input.checked ? "" : input.value;
}

const answered = (form) => inputsOf(form).filter((input) => isActive(input) && valueOf(input));

export const read = (form) => Object.fromEntries(answered(form).map((input) => [input.name, valueOf(input)]));

export function inWords(form) {
  return answered(form).map((input) => {
    const switchTitle = input.name.endsWith(".method") && $("h2", input.closest(".group")).textContent;
    const choice = input.type === "radio" ? input.closest("label").textContent.trim() : input.selectedOptions?.[0].text;
    const text = input.type === "checkbox" ? words.yes : (choice ?? input.value);
    return [switchTitle || input.closest(".field").dataset.label, text];
  });
}

export function blanks(form) {
  const values = read(form);
  return $$("[data-required]", form)
    .filter((field) => isActive(field) && !values[field.dataset.field]?.trim())
    .map((field) => ({ field: field.dataset.field, message: words.needed }));
}

const fieldsNamed = (form, names = []) => $$("[data-field]", form).filter((field) => names.includes(field.dataset.field));

/** Brings into sight, and marks, the fields whose blank would become a doubt in the office. */
export function askFor(form, names) {
  for (const field of fieldsNamed(form, names)) {
    field.closest("details")?.setAttribute("open", "");
    field.append(element("p", words.wanted, { className: "hint wanted" }));
  }
}

/** The labels of those that are still blank. */
export function unanswered(form, names) {
  const values = read(form);
  return fieldsNamed(form, names).filter((field) => isActive(field) && !values[field.dataset.field]).map((field) => field.dataset.label);
}

export function listen(form, onEdit) {
  form.addEventListener("submit", (event) => event.preventDefault());
  form.addEventListener("input", ({ target }) => {
    refresh(form);
    onEdit(target.name, valueOf(target));
  });
  form.addEventListener("click", ({ target }) => {
    if (!target.matches("[data-add], [data-append], [data-undo]")) return;
    const input = $("[name]", target.closest(".field"));
    const { add, append } = target.dataset;
    if (add) {
      if (!/^[\d.]*$/.test(input.value)) return input.focus();
      input.value = Math.max(0, Number(input.value.replaceAll(".", "")) + Number(add));
    } else input.value = (append ? [...listed(input), append] : listed(input).slice(0, -1)).join("; ");
    navigator.vibrate?.(15);
    input.dispatchEvent(new Event("input", { bubbles: true }));
  });
}

/** Puts each problem beside its field, and gives back those that have none here. */
export function showProblems(root, problems, prefix = "") {
  for (const fault of $$(".fault", root)) fault.remove();
  for (const input of $$("[aria-invalid]", root)) input.removeAttribute("aria-invalid");
  const fields = $$("[data-field]", root).filter(isActive);
  return problems.filter((problem) => {
    const field = fields.find((field) => prefix + field.dataset.field === problem.field);
    if (!field) return true;
    field.append(element("p", problem.message, { className: "fault" }));
    $("[name]", field)?.setAttribute("aria-invalid", "true");
    field.closest("details")?.setAttribute("open", "");
    return false;
  });
}
