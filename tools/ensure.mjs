// Lets `npm start` and `npm test` work in a fresh clone, by installing and building what is missing.
import "./install.mjs";
import { has, npm } from "./run.mjs";

if (!has("src/bindings/index.ts")) npm("run", "build");
