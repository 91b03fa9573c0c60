import type { DropConfig } from "../collection/config.js";
import type { AllowlistEntry, FolderPhase } from "../collection/drop/phases.js";
import { secondsOf, weiOf } from "../collection/drop/schema.js";
import { silent, type Reporter } from "../common/reporter.js";

/**
 * A folder's phases, with their names and the entries of their allowlists. `withTrees` adds the roots and proofs.
 *
 * @example const phases = withTrees(await readPhases(dir, config.drop), record.token.address);
 */
export async function readPhases(dir: string, drop: DropConfig, reporter: Reporter = silent): Promise<FolderPhase[]> {
  const lists = new Map<string | undefined, AllowlistEntry[]>();
  for (const { allowlist: file } of drop.phases) {
    if (file === undefined || lists.has(file)) continue;
    // Loaded here, because the library's other users need no parser.
    lists.set(file, await (await import("./allowlist.js")).readAllowlist(dir, file, reporter));
  }
  return drop.phases.map(({ name, start, end, price, perWallet, allowlist }) => ({
    name,
    start: secondsOf(start) as number,
    end: secondsOf(end) as number,
    price: weiOf(price) as bigint,
    perWallet,
    isPublic: allowlist === undefined,
    entries: lists.get(allowlist) ?? [],
  }));
}
