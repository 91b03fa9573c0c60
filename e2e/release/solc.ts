import { once } from "node:events";
import { Worker } from "node:worker_threads";

/** solc's standard JSON output for these texts, which may import `traitkit/contracts/...` from the checkout at `root`. */
export async function compile(root: string, texts: Record<string, string>, settings: object) {
  const sources = Object.fromEntries(Object.entries(texts).map(([name, content]) => [name, { content }]));
  const workerData = { root, input: { language: "Solidity", sources, settings } };
  const [output] = await once(new Worker(new URL("solc-worker.mjs", import.meta.url), { workerData }), "message");
  const errors = (output.errors ?? []).filter(({ severity }) => severity === "error");
  if (errors.length > 0) throw new Error(errors.map(({ formattedMessage }) => formattedMessage).join("\n"));
  return output;
}
