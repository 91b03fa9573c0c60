// Installs this package's dependencies if they are missing, or older than the lock file.
import { statSync } from "node:fs";
import { join } from "node:path";
import { npm } from "../tools/run.mjs";

const changedAt = (path) => statSync(join(import.meta.dirname, path), { throwIfNoEntry: false })?.mtimeMs ?? 0;

if (changedAt("node_modules/.package-lock.json") < changedAt("package-lock.json")) {
  npm("ci", "--prefix", import.meta.dirname, "--no-audit", "--no-fund");
}
