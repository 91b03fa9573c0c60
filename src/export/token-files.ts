import type { Collection } from "../collection/collection.js";
import { contractMetadata, metadataRenderer, type TokenMetadata } from "../collection/metadata.js";
import { valueShown, type Token } from "../collection/token.js";
import { groupBy } from "../common/batches.js";
import { quote } from "../common/text.js";
import type { Trait, TraitValue } from "../traits/trait.js";
import { currentProperties } from "./annotations.js";
import { jsonFile, traitsFile, type ExportFile, type FormatContext, type Rendering } from "./format.js";
import { withExtra, type Losses } from "./losses.js";
import { namingOf } from "./names.js";

/** What a format makes its JSON of. */
export interface TokenParts {
  token: Token;
  metadata: TokenMetadata;
  /** The values by `trait_type`: a list where traits share one. */
  values: Map<string, TraitValue | TraitValue[]>;
  /** The token's `extra.properties`, if that is an object. A format that has it writes it. */
  keptProperties?: Map<string, unknown>;
}

/** The traits by the name under which a marketplace shows them. */
export function groupsOf({ document }: Collection): Map<string, Trait[]> {
  return groupBy(document.traits, (trait) => trait.traitType || trait.displayName);
}

/** The layout that marketplaces fetch from: a JSON file for each token, `contract.json` and `traits.json`. */
export function tokenFiles(
  collection: Collection,
  { losses, note }: FormatContext,
  defaultName: string,
  shape: (parts: TokenParts) => object,
): Rendering {
  const { base, segment, nameOf } = namingOf(collection, defaultName, note);
  const render = metadataRenderer(collection);
  const groups = groupsOf(collection);
  const { royalty } = collection.config;

  function* files(): Iterable<ExportFile> {
    for (const token of collection.tokens) {
      const values = valuesOf(token, groups, losses);
      const keptProperties = currentProperties(token, values);
      const json = shape({ token, metadata: render(token), values, keptProperties });
      losses.addHoldings(token);
      yield jsonFile(nameOf(token), withExtra(json, token, losses, keptProperties && "properties"));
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

function valuesOf(token: Token, groups: Map<string, Trait[]>, losses: Losses): TokenParts["values"] {
  const values: TokenParts["values"] = new Map();
  for (const [name, traits] of groups) {
    const all = traits.map((trait) => valueShown(token, trait));
    const shown = all.filter((value) => value !== undefined);
    if (shown[0] !== undefined) values.set(name, traits.length > 1 ? shown : shown[0]);

    const followsGap = (trait: Trait, index: number): boolean =>
      all[index] !== undefined &&
      traits.slice(0, index).some(({ type }, at) => type === trait.type && all[at] === undefined);
    if (traits.some(followsGap)) losses.add(`which of the traits shown as ${quote(name)} are the unset ones`, token);
  }
  return values;
}
