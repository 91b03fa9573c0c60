import { AbiCoder, concat, dataSlice, ZeroAddress, type Provider } from "ethers";
import type { DynamicCollection } from "../../bindings/index.js";
import type { ManifestStructOutput } from "../../bindings/metadata/TraitRenderer.js";
import { mapConcurrently } from "../../common/batches.js";
import { unlessRefused } from "../../rpc/optional-view.js";
import { rendererCodeOf } from "../released/code.js";
import { rendererAbi } from "./manifest.js";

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
  const missing = code === "other" ? undefined : await missingPart(manifest, provider);
  return missing && `the manifest names text at ${missing} that is not stored, so some URIs revert`;
}

/** The manifest is decoded here: `readManifest` takes more gas than rendering does, and may not fit in a view. */
async function missingPart(manifest: string, provider: Provider): Promise<string | undefined> {
  const dataAt = async (pointer: string): Promise<string> => dataSlice(await provider.getCode(pointer), 1);
  const chunks = AbiCoder.defaultAbiCoder().decode(["address[]"], await dataAt(manifest))[0] as string[];
  const encoded = concat(await mapConcurrently([...chunks], CALLS_AT_ONCE, dataAt));
  const { fields, attributes, traits } = rendererAbi.decodeFunctionResult(
    "readManifest",
    encoded,
  )[0] as ManifestStructOutput;
  const pages = [
    ...[...fields].flatMap(({ ownTexts }) => [...ownTexts]),
    ...[...attributes].flatMap(({ labels }) => [...labels]),
  ];
  const pointers = [...new Set([...pages.map(({ pointer }) => pointer), ...traits.chunks])];
  const isStored = await mapConcurrently(pointers, CALLS_AT_ONCE, async (pointer) =>
    (await provider.getCode(pointer)).startsWith("0x00"),
  );
  return pointers.find((_, index) => !isStored[index]);
}
