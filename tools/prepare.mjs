// npm runs this after an install, before it packs, and when another project depends on this folder or repository.
import "./install.mjs";
import { npm, root } from "./run.mjs";

// An install that one of our own scripts began leaves the building to that script, which knows what it needs.
if (process.env.INSTALLING_IN !== root) npm("run", "build");
