import { Contract, type Provider } from "ethers";
import { mapConcurrently, slicesOf } from "../../common/batches.js";
import { dataUriText } from "../../common/data-uri.js";
import { messageOf, TraitkitError } from "../../common/errors.js";
import { quote } from "../../common/text.js";
import { unlessRefused } from "../../rpc/optional-view.js";
import { Items } from "../items.js";

const ERC1155 = "0xd9b67a26";
const BALANCES_A_CALL = 1000;
const CALLS_AT_ONCE = 8;
const VIEWS = [
  "function supportsInterface(bytes4) view returns (bool)",
  "function ownerOf(uint256) view returns (address)",
  "function tokenURI(uint256) view returns (string)",
  "function uri(uint256) view returns (string)",
];

/** A token's JSON, as marketplaces read it. Its numbers are JavaScript's: `traits` gives exact ones. */
export interface TokenMetadata {
  name?: string;
  description?: string;
  image?: string;
  attributes?: { trait_type?: string; value: string | number | boolean; display_type?: string; max_value?: number }[];
  [member: string]: unknown;
}

interface Located {
  address: string;
  provider: Provider;
}

function view<T>({ address, provider }: Located, name: string, argument: unknown): Promise<T> {
  return new Contract(address, VIEWS, provider).getFunction(name)(argument);
}

/** Whether the collection is an ERC-1155. */
export function hasCopies(collection: Located): Promise<boolean> {
  return view(collection, "supportsInterface", ERC1155);
}

/** How many of each id a checksummed account holds. */
export async function readBalances(
  collection: Located,
  account: string,
  ids: readonly bigint[],
): Promise<Map<bigint, bigint>> {
  const items = new Items(collection.address, collection.provider);
  const owned = async (id: bigint): Promise<bigint> =>
    (await unlessRefused(view<string>(collection, "ownerOf", id))) === account ? 1n : 0n;
  const amounts = (await hasCopies(collection))
    ? await mapConcurrently([...slicesOf(ids, BALANCES_A_CALL)], CALLS_AT_ONCE, async (page) => [
        ...(await items.balancesOf(account, page)),
      ]).then((pages) => pages.flat())
    : await mapConcurrently(ids, CALLS_AT_ONCE, owned);
  return new Map(ids.map((id, index) => [id, amounts[index] ?? 0n]));
}

/** The JSON of a token that exists. One that is hosted takes `fetchText`, so that no host is contacted unasked. */
export async function readMetadata(
  collection: Located,
  id: bigint,
  fetchText?: (uri: string) => Promise<string>,
): Promise<TokenMetadata> {
  const template = await view<string>(collection, (await hasCopies(collection)) ? "uri" : "tokenURI", id);
  const uri = template.startsWith("data:") ? template : template.replaceAll("{id}", id.toString(16).padStart(64, "0"));
  const text = dataUriText(uri) ?? (await fetchText?.(uri));
  if (text === undefined) {
    throw new TraitkitError(`token ${id}: its JSON is hosted at ${quote(uri)}. Pass a function that fetches it.`);
  }
  try {
    const json: unknown = JSON.parse(text);
    if (typeof json !== "object" || json === null || Array.isArray(json)) throw new Error("it is no object");
    return json as TokenMetadata;
  } catch (error) {
    throw new TraitkitError(`token ${id}: its JSON cannot be read (${messageOf(error)}).`, { cause: error });
  }
}
