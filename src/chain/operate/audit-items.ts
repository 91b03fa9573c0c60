import type { Provider } from "ethers";
import type { Collection } from "../../collection/collection.js";
import { placeOf } from "../../collection/token.js";
import { counted, grouped } from "../../common/text.js";
import { MAX_WORD } from "../../traits/word.js";
import type { DeploymentRecord } from "../deployment-record.js";
import { Items } from "../items.js";
import type { Shown } from "./audit-json.js";
import type { Difference } from "./difference.js";

/** Compares `keepItems`, and the caps of the folder's items that exist. */
export async function auditItems(
  { config, tokens }: Collection,
  record: DeploymentRecord,
  shown: readonly Shown[],
  provider: Provider,
): Promise<{ differences: Difference[]; notes: string[] }> {
  if (record.standard !== "erc1155") return { differences: [], notes: [] };
  const items = new Items(record.token.address, provider);
  const existing = new Set(shown.map(({ token }) => token.id));
  const listed = tokens.filter(({ id }) => existing.has(id));
  const caps = await items.capsOf(listed.map(({ id }) => id));
  const spelt = (cap: bigint): string => (cap === MAX_WORD ? "none" : grouped(cap));

  const differences = listed.flatMap((token): Difference[] => {
    const [has, should] = [caps.get(token.id) ?? MAX_WORD, token.cap ?? MAX_WORD];
    const message = `${placeOf(token)}: its cap is ${spelt(has)} on chain, and ${spelt(should)} in the folder.`;
    return has === should ? [] : [{ kind: "items", id: token.id, message }];
  });
  const areKept = (await items.areKept()) === true;
  if (areKept !== (config.keepItems === true)) {
    const message = areKept
      ? 'collection.json: the contract keeps its items for good. Add "keepItems": true.'
      : 'collection.json: the contract does not keep its items. Run "nft launch".';
    differences.push({ kind: "items", message });
  }
  const empty = shown.filter(({ token }) => token.amount === 0n).length;
  const notes = [
    ...(empty > 0 ? [`With no copies: ${counted(empty, "item")}.`] : []),
    ...(caps.size > 0 ? [`Capped: ${counted(caps.size, "item")}.`] : []),
  ];
  return { differences, notes };
}
