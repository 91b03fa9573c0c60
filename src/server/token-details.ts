import { isError } from "ethers";
import { DynamicERC721__factory } from "../bindings/factories/presets/DynamicERC721__factory.js";
import { Items } from "../chain/items.js";
import type { JsonObject } from "../common/json.js";
import { valueText } from "../traits/codec.js";
import { UNLIMITED } from "../traits/spec.js";
import type { Trait } from "../traits/trait.js";
import { ascending } from "../traits/word.js";
import { MOST_HOLDERS, type Details, type TraitDetails } from "./api-schemas.js";
import { PATIENCE_MS, type TokenJsonCache } from "./token-json-cache.js";
import { itemOf } from "./token-list.js";
import type { Entry, Mirror } from "./chain-mirror.js";
import { within } from "./http-replies.js";
import type { Search } from "./token-search.js";
import { facetNameOf } from "./collection-view.js";

/** What is read from the chain only for a token that someone looks at. */
interface Extras {
  data: string;
  blueprint: string;
  cap: string | undefined;
  /** By key, for the traits that have a limit. */
  changesLeft: Map<string, number>;
}

/** Makes the body of `/tokens/<id>/details`. */
export function detailsReader(
  mirror: Mirror,
  search: Search,
  jsonCache: TokenJsonCache,
  isNodeUp: () => boolean,
): (entry: Entry) => Promise<Details<JsonObject>> {
  const cache = new WeakMap<Entry, Promise<Extras>>();
  function extrasOf(entry: Entry): Promise<Extras | undefined> {
    if (!cache.has(entry) && isNodeUp()) {
      const reading = readExtras(mirror, entry);
      cache.set(entry, reading);
      reading.catch(() => cache.delete(entry));
    }
    return within(PATIENCE_MS, Promise.resolve(cache.get(entry)));
  }

  return async (entry) => {
    const { view, token } = entry;
    const totals = search.totals();
    const [body, extras] = await Promise.all([jsonCache.of(entry), extrasOf(entry)]);
    const traits = view.facets.flatMap((facet) =>
      facet.traits.map((trait): TraitDetails => {
        const held = token.traits.get(trait.name);
        const value = held === undefined ? null : valueText(held);
        return {
          name: trait.name,
          traitType: facetNameOf(trait),
          type: facet.type,
          value,
          displayType: trait.displayType,
          max: trait.displayMax?.value,
          count: value === null ? undefined : totals[facet.index]?.get(value)?.count,
          holderCanUpdate: view.chain.layout.get(trait.key)?.holderCanUpdate === true,
          ...mutabilityOf(entry, trait, extras),
        };
      }),
    );
    const holders = [...entry.holders]
      .sort(([a, first], [b, second]) => ascending(second, first) || (a < b ? -1 : 1))
      .slice(0, MOST_HOLDERS)
      .map(([address, amount]) => ({ address, amount: amount.toString() }));
    const [blueprint, data] = [extras?.blueprint ?? null, extras?.data ?? null];
    return {
      ...itemOf(entry, body),
      holderCount: entry.holders.size,
      holders,
      traits,
      blueprint,
      data,
      cap: extras?.cap,
    };
  };
}

function mutabilityOf(
  { view, state }: Entry,
  { key }: Trait,
  extras?: Extras,
): Pick<TraitDetails, "mutability" | "changesLeft"> {
  const stored = view.chain.layout.get(key);
  if (view.chain.frozen || state.frozen || stored?.frozen === true) return { mutability: "frozen" };
  if (stored?.changeLimit === UNLIMITED) return { mutability: "dynamic" };
  // Until its first value is given, even a fixed trait can change once, and a lock would promise too much.
  if (stored?.changeLimit === 0) {
    return state.unsealed.includes(key) ? { mutability: "limited", changesLeft: 1 } : { mutability: "fixed" };
  }
  const changesLeft = extras?.changesLeft.get(key) ?? null;
  return changesLeft === 0 ? { mutability: "fixed" } : { mutability: "limited", changesLeft };
}

async function readExtras({ contract, provider, record, block }: Mirror, { view, state }: Entry): Promise<Extras> {
  const at = { blockTag: block };
  const limited = [...view.chain.layout.values()].filter(
    ({ changeLimit }) => changeLimit > 0 && changeLimit < UNLIMITED,
  );
  const [data, blueprint, left, caps] = await Promise.all([
    contract.readData(state.id, at),
    DynamicERC721__factory.connect(record.token.address, provider)
      .blueprints(state.id, at)
      // An ERC721A has no mintFor, and so no such function.
      .catch((error: unknown) =>
        record.standard === "erc721a" && isError(error, "CALL_EXCEPTION") ? "0x" : Promise.reject(error),
      ),
    Promise.all(limited.map(async ({ key }) => [key, Number(await contract.changesLeft(state.id, key, at))] as const)),
    new Items(record.token.address, provider, block).capsOf(record.standard === "erc1155" ? [state.id] : []),
  ]);
  return { data, blueprint, cap: caps.get(state.id)?.toString(), changesLeft: new Map(left) };
}
