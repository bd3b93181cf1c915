// A comarca's select follows the place typed beside it: it lists that province, and proposes the usual comarca.
"use strict";

for (const select of document.querySelectorAll("select[data-comarcas]")) {
  const prefix = select.name.replace(/comarca$/, "");
  const inputs = ["sigpac", "province", "municipality"]
    .map((name) => [name, select.form.elements[prefix + name]])
    .filter(([, input]) => input);
  const source = Object.assign(document.createElement("p"), { className: "hint", hidden: true });
  source.setAttribute("role", "status");
  select.after(source);
  let asked = 0;

  async function follow() {
    const turn = ++asked;
    const query = new URLSearchParams(inputs.map(([name, input]) => [name, input.value]));
    // Without a reply the select stays as it is, and the server checks it on saving.
    const reply = await fetch(`${select.dataset.comarcas}?${query}`).then((got) => got.json()).catch(() => null);
    if (!reply?.province || turn !== asked) return;
    // A proposal gives way to the next one; what the user picked does not.
    const picked = source.hidden ? select.value : "";
    if (String(reply.province) !== select.dataset.province) {
      select.dataset.province = reply.province;
      select.replaceChildren(select.options[0], ...reply.options.map(([value, label]) => new Option(label, value)));
    }
    const offered = (value) => value && [...select.options].some((option) => option.value === value);
    source.hidden = Boolean(offered(picked) || !offered(reply.proposed));
    source.textContent = reply.source;
    select.value = [picked, reply.proposed].find(offered) ?? "";
  }

  select.addEventListener("change", () => (source.hidden = true));
  for (const [, input] of inputs) input.addEventListener("change", follow);
}
