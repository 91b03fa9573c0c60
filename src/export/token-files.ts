import type { Collection } from "../collection/collection.js";
import { contractMetadata, metadataRenderer, type TokenMetadata } from "../collection/metadata.js";
import type { Token } from "../collection/token.js";
import { jsonFile, traitsFile, type ExportFile, type FormatContext, type Rendering } from "./format.js";
import { withExtra } from "./losses.js";
import { namingOf } from "./names.js";

/** The layout that marketplaces fetch from: a JSON file for each token, `contract.json` and `traits.json`. */
export function tokenFiles(
  collection: Collection,
  { losses, note }: FormatContext,
  defaultName: string,
  shape: (metadata: TokenMetadata, token: Token) => object,
): Rendering {
  const { base, segment, nameOf } = namingOf(collection, defaultName, note);
  const render = metadataRenderer(collection);
  const { royalty } = collection.config;

  function* files(): Iterable<ExportFile> {
    for (const token of collection.tokens) {
      losses.addHoldings(token);
      yield jsonFile(nameOf(token), withExtra(shape(render(token), token), token, losses));
    }
    yield jsonFile("contract.json", {
      ...contractMetadata(collection.config),
      seller_fee_basis_points: royalty?.basisPoints,
      fee_recipient: royalty?.receiver,
    });
    yield traitsFile(collection);
  }
  return { files: files(), uri: base + segment };
}
