import { coinText } from "../chain/drop/sale-errors.js";
import { timeText, type FolderPhase } from "../collection/drop/phases.js";
import { counted, grouped, table } from "../common/text.js";

/** A phase, with its list's entries where they are known. */
type Shown = Omit<FolderPhase, "entries"> & Partial<Pick<FolderPhase, "entries">>;

/** A phase for `--json`. The price is wei as text. */
export function phaseJson({ name, start, end, price, perWallet, isPublic, entries }: Shown): object {
  const times = { start: timeText(start), end: timeText(end) };
  return { name, ...times, price: String(price), perWallet, public: isPublic, addresses: entries?.length ?? null };
}

export function phaseTable(phases: readonly Shown[]): string {
  const rows = phases.map(({ name, start, end, price, perWallet, isPublic, entries }) => {
    const list = entries === undefined ? "an allowlist" : counted(entries.length, "address", "addresses");
    return [name, timeText(start), timeText(end), coinText(price), grouped(perWallet), isPublic ? "anyone" : list];
  });
  return table([["Phase", "Start", "End", "Price", "Per wallet", "For"], ...rows]);
}
