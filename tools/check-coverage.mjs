// Fails unless the last `hardhat test --coverage` ran enough of the lines in contracts/.
import { existsSync, readFileSync } from "node:fs";

const LEAST_PERCENT = 98;
const report = process.argv[2] ?? "coverage/lcov.info";

function fail(message) {
  console.error(message);
  process.exit(1);
}

if (!existsSync(report)) fail(`There is no ${report}. Run "npx hardhat test --coverage" first.`);

let [ran, total] = [0, 0];
for (const record of readFileSync(report, "utf8").split("end_of_record")) {
  const file = /^SF:(.*)$/m.exec(record)?.[1].replaceAll("\\", "/");
  if (!file?.startsWith("contracts/")) continue;
  const lines = [...record.matchAll(/^DA:(\d+),(\d+)/gm)];
  const missed = lines.filter(([, , count]) => count === "0").map(([, line]) => line);
  if (missed.length > 0) console.log(`${file}: not run: ${missed.join(", ")}`);
  [ran, total] = [ran + lines.length - missed.length, total + lines.length];
}

if (total === 0) fail(`${report} has no line of contracts/.`);
const summary = `The tests ran ${ran} of the ${total} lines in contracts/ (${(Math.floor((1e4 * ran) / total) / 100).toFixed(2)}%).`;
if (100 * ran < LEAST_PERCENT * total) fail(`${summary} At least ${LEAST_PERCENT}% must run.`);
console.log(summary);
