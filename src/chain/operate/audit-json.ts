import { DynamicERC721__factory } from "../../bindings/factories/presets/DynamicERC721__factory.js";
import type { DynamicCollection } from "../../bindings/index.js";
import type { Collection } from "../../collection/collection.js";
import { metadataRenderer, uriTemplateOf } from "../../collection/metadata.js";
import { fillTemplate } from "../../collection/template.js";
import { valueShown, type Token } from "../../collection/token.js";
import { mapConcurrently } from "../../common/batches.js";
import { dataUriText } from "../../common/data-uri.js";
import { TraitkitError } from "../../common/errors.js";
import { stringifyJson } from "../../common/json.js";
import type { Reporter } from "../../common/reporter.js";
import { counted, listed, quote } from "../../common/text.js";
import { revertIn } from "../../rpc/node-errors.js";
import { explained } from "../reverts.js";
import { type Audit, type Difference, differingMembers } from "./difference.js";

/** A token with the chain's values and the folder's text. */
export interface Shown {
  token: Token;
  frozen: boolean;
}

interface JsonOptions {
  sample: number;
  isAsLaunched: boolean;
  reporter: Reporter;
  /** The token as it is at the newest block; undefined if it is gone. */
  reread: (id: bigint) => Promise<{ token: Token; blockTag: number } | undefined>;
}

const CALLS_AT_ONCE = 8;

/**
 * Compares what `tokenURI` gives with what the folder would show for the chain's values, so that a changed value is
 * not told twice.
 */
export async function auditJson(
  collection: Collection,
  tokens: readonly Shown[],
  contract: DynamicCollection,
  { sample, isAsLaunched, reporter, reread }: JsonOptions,
): Promise<Omit<Audit, "tokens">> {
  const { mode, renderer } = collection.config.metadata;
  const template = mode === "hosted" ? uriTemplateOf(collection) : undefined;
  const render = metadataRenderer(collection);
  const hostedUri = (token: Token): string | undefined =>
    template && fillTemplate(template, token.id, (trait) => valueShown(token, trait), true);

  function faultIn(uri: string, token: Token): string | undefined {
    const wanted = hostedUri(token);
    if (wanted !== undefined) return uri === wanted ? undefined : `its URI is ${quote(uri)}, not ${quote(wanted)}.`;
    const members = differingMembers(dataUriText(uri) ?? "", render(token));
    if (members === undefined) return `its URI, ${quote(uri)}, holds no JSON object.`;
    // What a renderer of the user's own draws cannot be known here.
    const isDrawn = renderer !== undefined && token.text.image === undefined;
    const wrong = members.filter((member) => member !== "image" || !isDrawn);
    return wrong.length === 0 ? undefined : `its JSON differs from the folder's in ${listed(wrong)}.`;
  }

  // Every preset has tokenURI, the ERC-1155 too.
  const viewer = DynamicERC721__factory.connect(await contract.getAddress(), contract.runner);
  const chosen = spread(tokens, sample);
  const uris = new Map<bigint, string>();
  let [done, kept] = [0, 0];
  const faultAt = (token: Token, blockTag?: number): Promise<string | undefined> =>
    explained(viewer.tokenURI(token.id, { blockTag })).then(
      (uri) => {
        uris.set(token.id, uri);
        return faultIn(uri, token);
      },
      (error: unknown) => {
        if (!(error instanceof TraitkitError) || revertIn(error.cause) === undefined) throw error;
        return `its URI cannot be read: ${error.message}`;
      },
    );
  const found = await mapConcurrently(chosen, CALLS_AT_ONCE, async ({ token, frozen }): Promise<Difference[]> => {
    const { id } = token;
    let fault = await faultAt(token);
    if (fault !== undefined && frozen && uris.has(id)) [fault, kept] = [undefined, kept + 1];
    else if (fault !== undefined) {
      // A player may have changed or burned it since its values were read. Only what differs at one block counts.
      const now = await reread(id);
      fault = now && (await faultAt(now.token, now.blockTag));
    }
    reporter.progress("Reading URIs", ++done, chosen.length);
    return fault === undefined ? [] : [{ kind: "json", id, message: `token ${id}: ${fault}` }];
  });

  const differences = found.flat();
  const isForetold = isAsLaunched && differences.length === 0 && renderer === undefined;
  function* links(): Generator<{ id: bigint; uri: string }> {
    for (const { token, frozen } of tokens) {
      const foretold = (): string =>
        hostedUri(token) ??
        `data:application/json;base64,${Buffer.from(stringifyJson(render(token))).toString("base64")}`;
      const uri = uris.get(token.id) ?? (isForetold && !frozen ? foretold() : undefined);
      if (uri !== undefined) yield { id: token.id, uri };
    }
  }
  const notes = kept > 0 ? [`Frozen with another JSON than the folder gives now: ${counted(kept, "token")}.`] : [];
  return { differences, notes, sampled: chosen.length, links: links() };
}

/** At most `count` of the items, evenly from the first to the last. */
function spread<T>(items: readonly T[], count: number): readonly T[] {
  if (items.length <= count) return items;
  const step = (items.length - 1) / Math.max(count - 1, 1);
  return Array.from({ length: count }, (_, index) => items[Math.round(index * step)] as T);
}
