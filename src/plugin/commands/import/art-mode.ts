import type { ModeAdvice } from "../../../art/import/report.js";
import { paintingOf } from "../../../art/paint.js";
import { tokenUriGas } from "../../../chain/presentation/view-bounds.js";
import { VIEW_GAS } from "../../../chain/presentation/view-gas.js";
import type { Collection } from "../../../collection/collection.js";
import { packedBytesOf } from "../../../collection/painting.js";
import { TraitkitError } from "../../../common/errors.js";
import { counted, grouped } from "../../../common/text.js";
import { artGas } from "../../../import/gas-estimate.js";

/** About the launch of 10,000 tokens. Art that costs more goes on chain only by its owner's choice. */
const MOST_STORE_GAS = 100_000_000;

/** On chain, if the layers can be drawn there and are not too dear to store. */
export async function recommendMode(dir: string, collection: Collection): Promise<ModeAdvice> {
  let painting;
  try {
    painting = await paintingOf(dir, collection);
  } catch (error) {
    if (!(error instanceof TraitkitError)) throw error;
    return { mode: "served", reason: `the layers do not fit on chain. ${error.message}` };
  }
  const bytes = packedBytesOf(painting);
  const onchain = { bytes, storeGas: artGas(painting), tokenUriGas: tokenUriGas({ ...collection, painting }) };
  const cost =
    `on chain the layers pack into ${counted(bytes, "byte")}, which take about ${grouped(onchain.storeGas)} gas to ` +
    `store, and tokenURI takes at most ${grouped(onchain.tokenUriGas)} gas of the ${grouped(VIEW_GAS)} allowed.`;
  if (onchain.tokenUriGas > VIEW_GAS) return { mode: "served", reason: cost, onchain };
  return onchain.storeGas > MOST_STORE_GAS
    ? { mode: "served", reason: `${cost} If that is worth it, set art.mode to "onchain".`, onchain }
    : { mode: "onchain", reason: cost, onchain };
}
