import { TraitkitError } from "../../common/errors.js";
import type { Reporter } from "../../common/reporter.js";
import { counted, grouped } from "../../common/text.js";
import { isWide, storageOf } from "../../traits/spec.js";
import { labelOf } from "../../traits/trait.js";
import type { Collection } from "../collection.js";
import type { CollectionConfig } from "../config.js";
import { placeOf } from "../token.js";

/** The contract keeps a deck's first id in 40 bits. */
const MAX_FIRST_ID = 2n ** 40n - 1n;
const FIXED_FILES = /^(ipfs|ipns|ar):|^https?:\/\/([^/]+\/ip[fn]s\/|[^/]+\.ip[fn]s\.|([^/]+\.)?arweave\.net\/)/i;

/** Fails if the folder has a `drop`, and its tokens cannot be sold as one. */
export function requireSellable({ config, document, tokens }: Collection, reporter: Reporter): void {
  if (config.drop === undefined) return;
  const fault = configFault(config, tokens.length);
  if (fault !== undefined) throw new TraitkitError(`collection.json: ${fault}.`);
  if (config.drop.reveal === "shuffle" && config.metadata.mode === "hosted") {
    reporter.note(
      'Warning: the host of metadata.uri must follow the shuffle, as "nft serve" does. Fixed files would show a token the JSON of another row.',
    );
  }

  const wide = document.traits.filter((trait) => isWide(storageOf(trait).kind));
  tokens.forEach((token, index) => {
    const refuse = (reason: string): never => {
      throw new TraitkitError(`${placeOf(token)}: ${reason}.`);
    };
    const before = tokens[index - 1]?.id;
    if (before === undefined && token.id > MAX_FIRST_ID) {
      refuse(`a drop's first id is at most ${grouped(MAX_FIRST_ID)}. Number the tokens from 1`);
    }
    if (before !== undefined && token.id !== before + 1n) {
      refuse(`a drop sells consecutive ids, and the one before is ${before}. Number the tokens without a gap`);
    }
    if (token.owner !== undefined) {
      refuse('a drop\'s tokens go to their buyers, so none has an owner. Take it out; "reserve" keeps some for you');
    }
    const trait = wide.find(({ name }) => token.traits.has(name));
    if (trait === undefined) return;
    const remedy =
      trait.type === "string"
        ? 'is free text. Make it a list: in traits.json, give its dataType its "acceptableValues"'
        : 'is a number without narrow bounds. In traits.json, give its dataType a "minValue" and a "maxValue"';
    refuse(`a drop keeps first values in a few bits each, and ${labelOf(trait)} ${remedy}. Or take its values out`);
  });
}

function configFault(config: CollectionConfig, size: number): string | undefined {
  const { standard, drop, metadata, blueprint } = config;
  if (standard === "erc1155") return 'a drop sells an ERC-721. Use the standard "erc721a" or "erc721"';
  if (config.firstValues === "storage") return 'a drop keeps its first values in the deck. Take "firstValues" out';
  if (size === 0) return "a drop sells the folder's tokens, and tokens.jsonl has none";
  if (blueprint !== undefined) return 'only its sale mints a drop\'s tokens, so mintFor cannot. Take "blueprint" out';
  if ((drop?.reserve ?? 0) >= size) {
    return `drop.reserve leaves none of the folder's ${counted(size, "token")} to sell. Lower it`;
  }
  if (drop?.reveal === "shuffle" && metadata.mode === "hosted" && FIXED_FILES.test(metadata.uri ?? "")) {
    return (
      "metadata.uri names files that are fixed before the shuffle, so a token would show the JSON of another row. " +
      'Use the mode "onchain", point it at "nft serve", or sell with "reveal": "none"'
    );
  }
  return undefined;
}
