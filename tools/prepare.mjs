// npm runs this after an install, before it packs, and when another project depends on this folder or repository.
import "./install.mjs";
import { npm } from "./run.mjs";

npm("run", "build");
