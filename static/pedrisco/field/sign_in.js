// Whoever signs in again keeps their saved visits. Anyone else must not find them.
import { lockPagesAgainst } from "./offline.js";

document.querySelector("#login-form")?.addEventListener("submit", ({ target }) => lockPagesAgainst(target.elements.username.value.trim()));
