import { DynamicERC721__factory } from "../bindings/factories/presets/DynamicERC721__factory.js";
import type { DynamicERC721 } from "../bindings/index.js";
import { TEXT_FIELDS } from "../collection/config.js";
import type { Token } from "../collection/token.js";
import { mapConcurrently } from "../common/batches.js";
import { dataUriText } from "../common/data-uri.js";
import { isJsonObject, parseJson, stringifyJson, type JsonObject } from "../common/json.js";
import type { Entry, Mirror } from "./chain-mirror.js";
import { replyOf, within, type Reply } from "./http-replies.js";

/** A token's JSON. It is `incomplete` if a part that only the chain has could not be read. */
export type TokenJson = Reply<string> & { incomplete?: true };

const CACHE_CHARACTERS = 64_000_000;
const CALLS_AT_ONCE = 6;
/** How long a request waits for the node. */
export const PATIENCE_MS = 5000;

/** Makes each token's JSON when it is first asked for, and keeps it until the token changes or room runs out. */
export class TokenJsonCache {
  readonly #mirror: Mirror;
  readonly #isNodeUp: () => boolean;
  readonly #contract: DynamicERC721;
  /** The oldest first. */
  readonly #cache = new Map<bigint, { entry: Entry; body: TokenJson }>();
  #characters = 0;
  readonly #digests = new WeakMap<Entry, string>();
  readonly #reading = new WeakMap<Entry, Promise<TokenJson>>();

  constructor(mirror: Mirror, isNodeUp: () => boolean) {
    this.#mirror = mirror;
    this.#isNodeUp = isNodeUp;
    // Every preset has tokenURI, the ERC-1155 too.
    this.#contract = DynamicERC721__factory.connect(mirror.record.token.address, mirror.provider);
  }

  /** The JSON, if it can be had without asking the node. */
  atHand(entry: Entry): TokenJson | undefined {
    const cached = this.#cache.get(entry.state.id);
    if (cached?.entry === entry) return cached.body;
    return entry.view.needsChain(entry.state.frozen) ? undefined : this.#keep(entry, fromFolder(entry));
  }

  async of(entry: Entry): Promise<TokenJson> {
    const body = this.atHand(entry) ?? (this.#isNodeUp() ? await within(PATIENCE_MS, this.#read(entry)) : undefined);
    return body ?? incomplete(entry);
  }

  async ofAll(entries: readonly Entry[]): Promise<TokenJson[]> {
    const missing = entries.filter((entry) => this.atHand(entry) === undefined);
    await this.#readAll(missing);
    return entries.map((entry) => this.atHand(entry) ?? incomplete(entry));
  }

  /** The hash of each token's JSON. Undefined while some are still being read. */
  async digestsOf(entries: readonly Entry[]): Promise<string[] | undefined> {
    const digestOf = (entry: Entry): string | undefined => this.#digests.get(entry) ?? this.atHand(entry)?.digest;
    await this.#readAll(entries.filter((entry) => digestOf(entry) === undefined));
    const digests = entries.map(digestOf);
    return digests.every((digest) => digest !== undefined) ? digests : undefined;
  }

  // What is read in time is kept. Nothing new is started after that, so requests that repeat do not pile work up.
  async #readAll(entries: readonly Entry[]): Promise<void> {
    if (entries.length === 0 || !this.#isNodeUp()) return;
    let isLate = false;
    const read = async (entry: Entry): Promise<unknown> => isLate || this.#read(entry).catch(() => undefined);
    await within(PATIENCE_MS, mapConcurrently(entries, CALLS_AT_ONCE, read));
    isLate = true;
  }

  #read(entry: Entry): Promise<TokenJson> {
    const cached = this.atHand(entry);
    if (cached !== undefined) return Promise.resolve(cached);
    const reading = this.#reading.get(entry) ?? this.#ask(entry).finally(() => this.#reading.delete(entry));
    this.#reading.set(entry, reading);
    return reading;
  }

  async #ask(entry: Entry): Promise<TokenJson> {
    // At the block that the mirror has reached: a later one might be replaced without the mirror ever seeing it.
    const text = dataUriText(await this.#contract.tokenURI(entry.state.id, { blockTag: this.#mirror.block }));
    // A hosted token links to its JSON, most likely to this very server.
    if (text === undefined) return this.#keep(entry, fromFolder(entry));
    if (!isJsonObject(parseJson(text))) throw new Error("The token's JSON is no object.");
    return this.#keep(entry, text);
  }

  #keep(entry: Entry, text: string): TokenJson {
    const body = replyOf(text, "brief");
    this.#digests.set(entry, body.digest);
    this.#drop(entry.state.id);
    this.#cache.set(entry.state.id, { entry, body });
    this.#characters += text.length;
    for (const id of this.#characters > CACHE_CHARACTERS ? this.#cache.keys() : []) {
      if (this.#characters <= CACHE_CHARACTERS / 2) break;
      this.#drop(id);
    }
    return body;
  }

  #drop(id: bigint): void {
    this.#characters -= this.#cache.get(id)?.body.body.length ?? 0;
    this.#cache.delete(id);
  }
}

function fromFolder({ view, token }: Entry): string {
  return stringifyJson(view.render(token));
}

function incomplete(entry: Entry): TokenJson {
  return { ...replyOf(fromFolder(entry), "never", { "traitkit-incomplete": "true" }), incomplete: true };
}

export function jsonOf({ body }: TokenJson): JsonObject {
  return parseJson(body) as JsonObject;
}

/** The text fields of a token's JSON. A renderer of the user's own may have put anything there. */
export function textOf(body: TokenJson): Token["text"] {
  const json = jsonOf(body);
  return Object.fromEntries(
    TEXT_FIELDS.flatMap((field) => (typeof json[field] === "string" ? [[field, json[field]]] : [])),
  );
}
