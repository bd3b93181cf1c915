// Runs on signing out, so that nobody is served another's pages.
import { forgetPages } from "./offline.js";

forgetPages();
