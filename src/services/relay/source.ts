import { stat } from "node:fs/promises";
import { join } from "node:path";
import type { Provider } from "ethers";
import { readPaintedFolder } from "../../art/paint.js";
import { DynamicERC721__factory } from "../../bindings/factories/presets/DynamicERC721__factory.js";
import type { DynamicERC721 } from "../../bindings/index.js";
import { collectionAt } from "../../chain/contracts.js";
import { liveToken } from "../../chain/live-collection.js";
import { readTokens, type TokenState } from "../../chain/reader.js";
import { explainRevert } from "../../chain/reverts.js";
import { findSealedDeck, type SealedDeck } from "../../chain/drop/state.js";
import { tokenRows } from "../../chain/token-rows.js";
import { metadataRenderer } from "../../collection/metadata.js";
import { mapConcurrently } from "../../common/batches.js";
import { dataUriText } from "../../common/data-uri.js";
import { messageOf } from "../../common/errors.js";
import { isJsonObject, parseJson, stringifyJson, type JsonObject } from "../../common/json.js";
import { Transient } from "../../common/retry.js";
import { grouped } from "../../common/text.js";
import { type Block, BRIEFLY, isOnChain } from "../../rpc/blocks.js";
import { faultOf, revertDataOf } from "../../rpc/node-errors.js";
import { labelOf } from "../../traits/trait.js";
import type { ShownToken } from "./sink.js";

export interface Reading {
  shown: ShownToken[];
  /** Burned, or minted in a block that was reorganised away. */
  gone: bigint[];
  /** Why each of these has no JSON to push. */
  unreadable: Map<bigint, string>;
}

/** A token's JSON, or why it has none. */
type Found = JsonObject | string;

const CALLS_AT_ONCE = 4;
const FOLDER_FILES = ["collection.json", "traits.json", "tokens.jsonl"];
const TOO_HEAVY = /out of gas|gas required exceeds/i;

/** Reads what the chain shows for tokens. It fetches no URL: hosted JSON is made from the folder and the chain. */
export class Source {
  readonly #token: DynamicERC721;
  #folder: { stamp: string; merge: (state: TokenState) => Found } | undefined;

  constructor(
    private readonly provider: Provider,
    private readonly address: string,
    private readonly dir: string,
  ) {
    // Every preset has tokenURI, the ERC-1155 too.
    this.#token = DynamicERC721__factory.connect(address, provider);
  }

  /** Throws if `block` is not on the node's chain: what was read would then be covered by no event. */
  async read(ids: readonly bigint[], block: Block, withMetadata: boolean): Promise<Reading> {
    const at = { blockTag: block.number };
    const contract = collectionAt(this.address, this.provider);
    const states = await readTokens(contract, ids, [], at);
    const live = states.filter(({ exists }) => exists).map(({ id }) => id);
    const found = await mapConcurrently(live, CALLS_AT_ONCE, async (id) => {
      return [id, withMetadata ? await this.#rendered(id, block) : {}] as const;
    }).then((entries) => new Map(entries));

    // Token by token, since a frozen one keeps the mode that it was frozen in.
    const hosted = live.filter((id) => found.get(id) === undefined);
    if (hosted.length > 0) {
      const merge = await this.#merger(await findSealedDeck(this.address, this.provider, block.number));
      const keys = await contract.getTraitKeys(at);
      for (const state of await readTokens(contract, hosted, keys, at)) found.set(state.id, merge(state));
    }
    if (!(await isOnChain(this.provider, block, BRIEFLY))) {
      throw new Transient(`block ${grouped(block.number)} is no longer on the node's chain.`);
    }

    const gone = states.filter(({ exists }) => !exists).map(({ id }) => id);
    const reading: Reading = { shown: [], gone, unreadable: new Map() };
    for (const [id, metadata] of found as Map<bigint, Found>) {
      if (typeof metadata === "string") reading.unreadable.set(id, metadata);
      else reading.shown.push({ id, block: block.number, metadata });
    }
    return reading;
  }

  /** Undefined if the JSON is hosted. */
  async #rendered(id: bigint, block: Block): Promise<Found | undefined> {
    let uri: string;
    try {
      uri = await this.#token.tokenURI(id, { blockTag: block.number });
    } catch (error) {
      if (isUndecodable(error)) return "its tokenURI is not UTF-8";
      const fault = faultOf(error);
      if (fault !== undefined && TOO_HEAVY.test(fault.message))
        return "its tokenURI needs more gas than the node allows";
      const data = fault && revertDataOf(fault);
      if (data === undefined) throw error;
      return `its tokenURI reverts (${explainRevert(data) ?? "with no known reason"})`;
    }
    const text = dataUriText(uri);
    if (text === undefined) return undefined;
    try {
      const json = parseJson(text);
      return isJsonObject(json) ? json : "its tokenURI holds no JSON object";
    } catch (error) {
      return `its tokenURI holds ${messageOf(error).replace(/\.$/, "")}`;
    }
  }

  /** The folder is read again when it changes: a later launch may bring tokens, traits and labels. */
  async #merger(deck: SealedDeck | undefined): Promise<(state: TokenState) => Found> {
    const stats = await Promise.all(FOLDER_FILES.map((name) => stat(join(this.dir, name)).catch(() => undefined)));
    const stamp = [deck?.seed, ...stats.map((file) => `${file?.ino} ${file?.mtimeMs} ${file?.size}`)].join();
    if (this.#folder?.stamp === stamp) return this.#folder.merge;

    const folder = await readPaintedFolder(this.dir);
    const { traits } = folder.document;
    const byKey = new Map(traits.map((trait) => [trait.key, trait]));
    const rows = tokenRows(folder, deck);
    const render = metadataRenderer(folder, rows.dealing);
    const merge = (state: TokenState): Found => {
      for (const [key, word] of state.words) {
        const trait = byKey.get(key);
        if (trait === undefined) return `traits.json lacks its trait ${key}, so bring the folder up to date`;
        if (trait.closed && word !== 0n && !trait.mappings.has(word)) {
          return `traits.json lacks its label for ${labelOf(trait)}, so bring the folder up to date`;
        }
      }
      return parseJson(stringifyJson(render(liveToken(traits, state, rows)))) as JsonObject;
    };
    this.#folder = { stamp, merge };
    return merge;
  }
}

// ethers puts off an error in decoding a result until the result is used, and then wraps it.
function isUndecodable(error: unknown): boolean {
  return /invalid codepoint/.test(messageOf((error as { error?: unknown }).error ?? error));
}
