// Runs on signing out and on the way to signing in, so that nobody is served another's pages.
import { forgetPages } from "./offline.js";

forgetPages();
