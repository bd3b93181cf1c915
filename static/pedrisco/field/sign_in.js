// Whoever signs in again keeps their saved visits. Anyone else must not find them.
import { lockPagesAgainst } from "./offline.js";

document.querySelector("#login-form")?.addEventListener("submit", async (event) => {
  const form = event.target;
  event.preventDefault();
  try {
    await lockPagesAgainst(form.elements.username.value.trim());
  } finally {
    form.submit();
  }
});
