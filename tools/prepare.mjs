// npm runs this after an install, before it packs, and when another project depends on this folder or repository.
import "./install.mjs";
import { has, npm } from "./run.mjs";

if (!has("cache")) console.error("Compiling the contracts. The first time takes a few minutes.");
npm("run", "build");
