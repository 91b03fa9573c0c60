import { getBytes, id as hashText, keccak256, type Provider } from "ethers";
import { TraitRenderer__factory } from "../../bindings/factories/metadata/TraitRenderer__factory.js";
import { unlessRefused } from "../../rpc/optional-view.js";
import { codeBehind } from "../clone-code.js";

/** The release whose contracts have the faults that docs/security.md lists. */
export const FIRST_RELEASE = "45288d7";

/** A contract's code by its hash, without the compiler's metadata, and with zeros in the words of its immutables. */
interface KnownCode {
  hash: string;
  immutables?: number[];
}

const FIRST_PRESETS: KnownCode[] = [
  { hash: "0xa04775cf279126881b116a1d05791da92acd0d9694056f7f40a3209b23d48e85" },
  {
    hash: "0x6778ea311320f4410faa228a004e0c974bf0b951cc31b7c776eff7bd9cbb9420",
    immutables: [1707, 2198, 13376, 16643],
  },
  { hash: "0x750792e3820b205a024815dcbc28c55e89de486e085bcf118b069802b29051b5" },
];
const FIRST_RENDERER: KnownCode = { hash: "0x62058ca1bb2137129634915c2a0009ce2d88cce6d812bce7cb67ff86b8ceb130" };

/** Every later preset has this function, and so has whatever inherits one. */
const LATER_FUNCTION = hashText("TRAIT_REGISTRAR()").slice(0, 10);

/** Whether a Traitkit collection is a preset of the first release, a contract built on one, or neither. */
export async function firstReleaseKind(provider: Provider, address: string): Promise<"preset" | "child" | undefined> {
  const code = await codeBehind(provider, address);
  if (FIRST_PRESETS.some((preset) => matches(code, preset))) return "preset";
  if (code.includes(LATER_FUNCTION.slice(2))) return undefined;
  // A proxy has the function without having it in its code.
  const answer = await unlessRefused(provider.call({ to: address, data: LATER_FUNCTION }));
  return answer === undefined || answer === "0x" ? "child" : undefined;
}

/** What a renderer's code is: the standard one of this release or the first, an EIP-7702 account's, or any other. */
export type RendererCode = "stock" | "first-release" | "delegated" | "other" | "none";

export function rendererCodeOf(code: string): RendererCode {
  if (code === "0x") return "none";
  if (code.startsWith("0xef01")) return "delegated";
  if (isMadeBy(code, TraitRenderer__factory.bytecode)) return "stock";
  return matches(code, FIRST_RENDERER) ? "first-release" : "other";
}

/** With no constructor, a contract's code follows the first REVERT and INVALID, which end the part that deploys it. */
export function isMadeBy(code: string, bytecode: string): boolean {
  const creation = Buffer.from(getBytes(bytecode));
  return matches(code, { hash: keccak256(withoutMetadata(creation.subarray(creation.indexOf("fdfe", 0, "hex") + 2))) });
}

function matches(code: string, { hash, immutables = [] }: KnownCode): boolean {
  const bytes = withoutMetadata(getBytes(code));
  for (const start of immutables) bytes.fill(0, start, start + 32);
  return keccak256(bytes) === hash;
}

/** The compiler's metadata ends the code, with its length in the last two bytes. It changes with any comment. */
export function withoutMetadata(code: Uint8Array): Uint8Array {
  const length = (code.at(-2) ?? 0) * 256 + (code.at(-1) ?? 0);
  return code.subarray(0, Math.max(code.length - 2 - length, 0));
}
