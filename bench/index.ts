// npm run bench -- [--only gas|toolkit|art] [--chart docs/gas.svg] [--collection <folder>]... [--moonbirds <folder>]
import { parseArgs } from "node:util";
import { grouped, table } from "../src/common/text.js";
import { artTable, measureArt } from "./art.js";
import { moonbirdsTable } from "./gas/moonbirds.js";
import { reportGas } from "./gas/report.js";
import { measureImport } from "./import.js";
import { measureLaunch, measureStandardLaunch, type LaunchMeasurement } from "./launch.js";
import { measureServe, serveTable } from "./serve.js";

const { values } = parseArgs({
  options: {
    only: { type: "string" },
    chart: { type: "string" },
    moonbirds: { type: "string" },
    collection: { type: "string", multiple: true, default: [] },
  },
});

function row(work: string, { seconds, peakMb, transactions, gasUsed }: Partial<LaunchMeasurement>): string[] {
  return [
    work,
    seconds?.toFixed(1) ?? "",
    peakMb?.toFixed(0) ?? "",
    String(transactions ?? ""),
    gasUsed === undefined ? "" : grouped(gasUsed),
  ];
}

const runs = (part: string): boolean => (values.only ?? part) === part;

if (runs("gas")) await reportGas(values.chart);
if (values.moonbirds !== undefined) console.log(`\n${await moonbirdsTable(values.moonbirds)}`);

const rows = [["Toolkit", "Seconds", "Peak MB", "Transactions", "Gas"]];
for (const dir of values.collection) rows.push(row(`Launch ${dir}`, await measureLaunch(dir)));
for (const tokens of runs("toolkit") ? [10_000, 100_000] : []) {
  rows.push(row(`Import ${grouped(tokens)} tokens from CSV`, await measureImport(tokens)));
  for (const standard of ["erc721", "erc721a"] as const) {
    rows.push(row(`Launch ${grouped(tokens)} on ${standard}`, await measureStandardLaunch(tokens, standard)));
  }
}
if (rows.length > 1) console.log(`\n${table(rows)}`);

if (runs("toolkit")) console.log(`\nnft serve\n${serveTable(await measureServe())}`);
if (runs("art")) console.log(`\nServed art\n${artTable(await measureArt())}`);
