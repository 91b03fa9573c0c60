import type { Reporter } from "../common/reporter.js";
import { grouped, inert } from "../common/text.js";

const BAR_WIDTH = 24;
const QUIET_PERIOD_MS = { terminal: 100, log: 2000 };

/** Notes and progress on standard error: a bar that redraws itself in a terminal, an occasional line in a log. */
export function terminalReporter(stream: NodeJS.WriteStream = process.stderr): Reporter & { clear(): void } {
  let drawn = false;
  let step = { label: "", shown: false, at: 0 };

  function clear(): void {
    if (drawn) stream.write("\r\x1b[K");
    drawn = false;
  }

  function note(message: string): void {
    clear();
    stream.write(`${inert(message)}\n`);
  }

  function progress(label: string, done: number, total: number): void {
    if (label !== step.label) step = { label, shown: false, at: Date.now() };
    const finished = done >= total;
    const isDue = Date.now() - step.at >= QUIET_PERIOD_MS[stream.isTTY ? "terminal" : "log"];
    if (finished ? !step.shown : !isDue) return;
    step = { label, shown: !finished, at: Date.now() };

    const filled = finished ? BAR_WIDTH : Math.floor((BAR_WIDTH * done) / total);
    const line = `${label} [${"#".repeat(filled).padEnd(BAR_WIDTH, "-")}] ${grouped(done)}/${grouped(total)}`;
    if (finished || !stream.isTTY) return note(line);
    clear();
    stream.write(inert(line));
    drawn = true;
  }

  return { note, progress, clear };
}
