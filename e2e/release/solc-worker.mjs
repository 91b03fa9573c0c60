// Runs solc on a thread of its own. An import is found as in a user's project, where `traitkit` is the checkout.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { parentPort, workerData } from "node:worker_threads";
import solc from "solc";

const { root, input } = workerData;

function find(name) {
  const path = join(root, name.startsWith("traitkit/") ? name.slice("traitkit/".length) : `node_modules/${name}`);
  try {
    return { contents: readFileSync(path, "utf8") };
  } catch (error) {
    return { error: error.message };
  }
}

parentPort.postMessage(JSON.parse(solc.compile(JSON.stringify(input), { import: find })));
