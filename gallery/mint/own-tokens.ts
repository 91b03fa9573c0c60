// Finds the visitor's tokens and their JSON: in the API of `nft serve`, or else through the wallet.
import type { DropFile } from "../../src/export/site-format.js";
import type { Metadata } from "../../src/server/api-schemas.js";
import { get, parseExactly } from "../shared/api.js";
import { view, type Sale } from "./chain.js";
import { ownedIds } from "./owned-ids.js";
import { picturesAt, urlOf } from "./site.js";
import type { Provider } from "./wallet.js";

export interface OwnToken {
  id: string;
  metadata: Partial<Metadata>;
  pictures: string[];
}

/** The newest of an account's tokens, and how many it has. */
export interface OwnTokens {
  total: number;
  tokens: OwnToken[];
}

const MOST_A_REQUEST = 250;
/** Traits can change at any time, but a wallet's node should not be asked for all of them at each block. */
const FRESH_MS = 30_000;
/** A host learns of a reveal a little after the page does. */
const HOSTED_FRESH_MS = 4000;

export async function servedTokens(owner: string, count: number): Promise<OwnTokens> {
  const own: OwnTokens = { total: count, tokens: [] };
  for (let offset = 0; offset < Math.min(count, own.total); offset += MOST_A_REQUEST) {
    const limit = String(Math.min(count - offset, MOST_A_REQUEST));
    const page = await get("tokens", Object.entries({ owner, sort: "-id", offset: String(offset), limit }));
    own.total = page.total;
    own.tokens.push(
      ...page.tokens.map(({ id, metadata, stack }) => ({ id, metadata, pictures: [`art/${id}?v=${stack}`] })),
    );
  }
  return own;
}

let held = { key: "", ids: [] as number[] };
const read = new Map<number, { isHidden: boolean; until: number; token: OwnToken }>();

export async function walletTokens(
  provider: Provider,
  drop: DropFile,
  sale: Sale,
  account: string,
  count: number,
): Promise<OwnTokens> {
  const { block, hash, firstId, isHidden } = sale;
  if (held.key !== hash + account) {
    const balance = Number((await view(provider, block, drop.token, "balanceOf", account))[0]);
    const holding = { token: drop.token, account, firstId, dealt: sale.size - sale.left, balance, block };
    held = { key: hash + account, ids: await ownedIds(provider, holding, held.ids) };
  }
  const tokens: OwnToken[] = [];
  for (const id of held.ids.slice(0, count)) {
    let known = read.get(id);
    if (known?.isHidden !== isHidden || known.until < Date.now()) {
      const uri = String((await view(provider, block, drop.token, "tokenURI", id))[0]);
      const metadata = await jsonAt(drop, uri);
      const { image, image_data: svg } = metadata;
      const link = typeof image === "string" ? image : svg && `data:image/svg+xml,${encodeURIComponent(svg)}`;
      const token = { id: String(id), metadata, pictures: picturesAt(drop, link) };
      known = { isHidden, token, until: Date.now() + (uri.startsWith("data:") ? FRESH_MS : HOSTED_FRESH_MS) };
      read.set(id, known);
    }
    tokens.push(known.token);
  }
  return { total: held.ids.length, tokens };
}

/** Empty if it cannot be had: the token is then shown by its id. */
async function jsonAt(drop: DropFile, uri: string): Promise<Partial<Metadata>> {
  const [url, base64] = [urlOf(drop, uri), /^data:[^,]*;base64,(.*)/s.exec(uri)?.[1]];
  try {
    const text =
      base64 !== undefined
        ? new TextDecoder().decode(Uint8Array.from(atob(base64), (char) => char.charCodeAt(0)))
        : url && (await (await fetch(url)).text());
    return (parseExactly(text ?? "{}") as Partial<Metadata> | null) ?? {};
  } catch {
    return {};
  }
}
