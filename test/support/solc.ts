import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { resolve } from "node:path";

/** Compiles a user's sources, which may import from packages, with solc's defaults. */
export function compileSources(files: Record<string, string>, outputs = ["abi"]) {
  const solc = createRequire(import.meta.url)("solc");
  const sources = Object.fromEntries(Object.entries(files).map(([name, content]) => [name, { content }]));
  const outputSelection = Object.fromEntries(Object.keys(files).map((name) => [name, { "*": outputs }]));
  const input = { language: "Solidity", sources, settings: { evmVersion: "cancun", outputSelection } };
  const read = (name: string) => ({
    contents: readFileSync(name.startsWith("traitkit/") ? name.slice(9) : resolve("node_modules", name), "utf8"),
  });
  const { errors = [], contracts } = JSON.parse(solc.compile(JSON.stringify(input), { import: read }));
  return { messages: errors.map((error: { formattedMessage: string }) => error.formattedMessage), contracts };
}
