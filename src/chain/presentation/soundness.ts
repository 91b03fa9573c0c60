import { AbiCoder, concat, getAddress, ZeroAddress, type Provider } from "ethers";
import type { DynamicCollection } from "../../bindings/index.js";
import { mapConcurrently } from "../../common/batches.js";
import { unlessRefused } from "../../rpc/optional-view.js";
import { rendererCodeOf } from "../released/code.js";
import { abiManifestParts } from "./abi-manifest.js";
import { MANIFEST_VERSION, pointersIn } from "./text-tree.js";

const CALLS_AT_ONCE = 8;

/** Why the contract's presentation shows nothing, or could change under a freeze. Undefined if it is sound. */
export async function presentationFault(contract: DynamicCollection, provider: Provider): Promise<string | undefined> {
  const { renderer, manifest } = await contract.presentation();
  if (renderer === ZeroAddress) return "the contract has no renderer yet";
  const code = rendererCodeOf(await provider.getCode(renderer));
  if (code === "delegated" || code === "none") {
    return `the renderer, ${renderer}, is an account whose key can give it other code at any time (EIP-7702)`;
  }
  if ((await unlessRefused(contract.contractURI())) === undefined) {
    return `the renderer cannot read the manifest at ${manifest}, so every URI reverts`;
  }
  // Another renderer may lay its data out in any way.
  if (code === "other") return undefined;
  try {
    const missing = await missingPart(manifest, provider);
    return missing && `the manifest names text at ${getAddress(missing)} that is not stored, so some URIs revert`;
  } catch (error) {
    if (!(error instanceof RangeError)) throw error;
    return `the manifest at ${manifest} has a malformed table, so some URIs may revert`;
  }
}

/** The manifest is read here, level by level: no view goes through all of it. */
async function missingPart(manifest: string, provider: Provider): Promise<string | undefined> {
  let missing: string | undefined;
  const dataAt = async (pointers: readonly string[]): Promise<Buffer[]> => {
    const codes = await mapConcurrently([...pointers], CALLS_AT_ONCE, (pointer) => provider.getCode(pointer));
    missing ??= pointers.find((_, index) => !codes[index]?.startsWith("0x00"));
    return missing === undefined ? codes.map((code) => Buffer.from(code.slice(4), "hex")) : [];
  };

  const [root] = await dataAt([manifest]);
  if (root === undefined) return missing;
  if (root[0] !== MANIFEST_VERSION) {
    const chunks = await dataAt(AbiCoder.defaultAbiCoder().decode(["address[]"], root)[0] as string[]);
    if (missing === undefined) await dataAt([...new Set(abiManifestParts(concat(chunks)))]);
    return missing;
  }
  const seen = new Set<string>();
  for (let level = [pointersIn(root, true)]; level.length > 0;) {
    await dataAt([...new Set(level.flatMap(({ pieces }) => pieces))]);
    const unseen = level.flatMap(({ nodes }) => nodes).filter((node) => !seen.has(node) && seen.add(node));
    level = (await dataAt(unseen)).map((data) => pointersIn(data, false));
  }
  return missing;
}
