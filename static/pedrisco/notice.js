// Presses "Comprobar" in the background as the notice is typed, and shows the server's answer in place.
const form = document.querySelector("#notice");
const everything = form.elements.all_parcels;
const parcels = [...form.querySelectorAll("[name=parcels]")];
let asking;

async function check() {
  asking?.abort();
  asking = new AbortController();
  const body = new URLSearchParams(new FormData(form));
  body.delete("parcels");
  body.set("check", "1");
  let answer;
  try {
    const response = await fetch(location.href, { method: "POST", body, signal: asking.signal });
    answer = new DOMParser().parseFromString(await response.text(), "text/html");
  } catch (error) {
    if (error.name === "AbortError") return;
  }
  // With no answer the parts are emptied: an old verdict would pass for that of the new dates.
  for (const part of form.querySelectorAll("[data-live]")) {
    part.replaceChildren(...(answer?.getElementById(part.id)?.childNodes ?? []));
  }
}

function tickAll() {
  for (const parcel of parcels) parcel.checked = everything.checked;
}

form.addEventListener("change", ({ target }) => {
  if (target === everything) tickAll();
  else if (target.name === "parcels") everything.checked = parcels.every((parcel) => parcel.checked);
  else if (target.name !== "remarks") check();
});
form.addEventListener("input", ({ target }) => {
  if (target.matches(".day") && /\/\d{4}$/.test(target.value)) check();
});
// "All" is one field, however many parcels there are.
form.addEventListener("formdata", ({ formData }) => {
  if (everything.checked) formData.delete("parcels");
});
if (everything.checked) tickAll();
