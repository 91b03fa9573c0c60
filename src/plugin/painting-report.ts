import { tokenUriGas } from "../chain/presentation/view-bounds.js";
import { VIEW_GAS } from "../chain/presentation/view-gas.js";
import type { Collection } from "../collection/collection.js";
import { packedBytesOf, picturesOf } from "../collection/painting.js";
import { counted, grouped } from "../common/text.js";

/** What `nft check` says of on-chain art: members for its JSON, and lines for its text. Nothing if there is none. */
export function paintingReport(collection: Collection): { json: object; text: string } {
  const { painting } = collection;
  if (painting === undefined) return { json: {}, text: "" };
  const { width, height, scale } = painting;
  const [pictures, bytes, gas] = [picturesOf(painting).length, packedBytesOf(painting), tokenUriGas(collection)];
  const enlarged = scale === 1 ? "" : ` (the files are ${scale} times that)`;
  return {
    json: { onchainArt: { width, height, scale, pictures, bytes, tokenUriGas: gas } },
    text:
      `\nArt on chain: ${counted(pictures, "picture")} of ${width} by ${height}${enlarged}, packed into ${counted(bytes, "byte")}.` +
      `\nWith any combination of labels, tokenURI takes at most ${grouped(gas)} gas of the ${grouped(VIEW_GAS)} allowed.`,
  };
}
