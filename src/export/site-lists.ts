import type { ListedPhase } from "../collection/drop/phases.js";
import {
  branchFileOf,
  proofPlaces,
  rowsFileOf,
  type BranchFile,
  type ListShape,
  type RowsFile,
} from "./site-format.js";

const ROWS_A_FILE = 512;

/** Cuts an allowlist into files, of which a visitor loads two small ones however long it is, and hashes nothing. */
export function listFilesOf(phase: ListedPhase): { shape: ListShape; files: Map<string, string> } {
  const { allowlist: root, entries } = phase;
  const depth = Math.max(0, Math.ceil(Math.log2(entries.length / ROWS_A_FILE)));
  const shape = { digits: Math.ceil(depth / 4), depth };
  // Every prefix has a file, so a missing one is the host's fault, and never means "not listed".
  const rows = new Map<string, RowsFile>();
  for (let prefix = 0; prefix < 16 ** shape.digits; prefix++) {
    rows.set(rowsFileOf(root, shape, `0x${prefix.toString(16).padStart(shape.digits, "0")}`), {});
  }
  const branches = new Map<string, BranchFile>();
  const { hashes, places } = phase.nodes();
  entries.forEach(({ address, limit }, row) => {
    const place = places[row] as number;
    (rows.get(rowsFileOf(root, shape, address)) as RowsFile)[address.toLowerCase()] = [limit, place];
    const name = branchFileOf(root, shape, place);
    const branch = branches.get(name) ?? {};
    for (const sibling of proofPlaces(place)) branch[sibling] = hashes[sibling] as string;
    branches.set(name, branch);
  });
  return { shape, files: new Map([...rows, ...branches].map(([name, json]) => [name, JSON.stringify(json)])) };
}
