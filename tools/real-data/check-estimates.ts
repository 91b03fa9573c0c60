// Launches collections on the embedded chain, and holds the import's estimate to within 10% of their gas. It prints
// each part of the estimate beside the launch's steps, from which the prices in src/import/gas-estimate.ts are fitted.
// A second argument chooses the collections whose path matches it.
import { checkEstimates } from "./launch-estimates.js";
import { dataFolder } from "./sources.js";

await checkEstimates(dataFolder(), (path) => new RegExp(process.argv[3] ?? "").test(path));
