import type { BlockTag, ContractRunner } from "ethers";
import { dataUriText } from "../common/data-uri.js";
import { at, TraitkitError } from "../common/errors.js";
import { parseJson } from "../common/json.js";
import { quote } from "../common/text.js";
import { parseDocument, type TraitDocument } from "../traits/document.js";
import { collectionAt } from "./contracts.js";
import { explained } from "./reverts.js";

export interface DocumentOptions {
  /** Gives the text at a URI that is not a `data:` one. Without this, no such URI is followed. */
  fetchText?: (uri: string) => Promise<string>;
  blockTag?: BlockTag;
}

/**
 * The trait document of any ERC-7496 contract.
 *
 * @example const { traits } = await readTraitDocument(address, provider);
 */
export async function readTraitDocument(
  address: string,
  runner: ContractRunner,
  options: DocumentOptions = {},
): Promise<TraitDocument> {
  const uri = await explained(collectionAt(address, runner).getTraitMetadataURI({ blockTag: options.blockTag }));
  const text = dataUriText(uri) ?? (await options.fetchText?.(uri));
  if (text === undefined) {
    throw new TraitkitError(
      `the trait document of ${address} is at ${quote(uri)}, and Traitkit fetches nothing by itself. ` +
        "Give the document, or a fetchText function.",
    );
  }
  return at(`the trait document of ${address}`, () => parseDocument(parseJson(text)));
}
