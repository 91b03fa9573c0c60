import type { Collection, CollectionHead } from "../collection/collection.js";
import { TEXT_FIELDS } from "../collection/config.js";
import { metadataRenderer, type TokenMetadata } from "../collection/metadata.js";
import { valueShown, type Token } from "../collection/token.js";
import { quote } from "../common/text.js";
import { labelOf, type Trait, type TraitValue } from "../traits/trait.js";
import { jsonFile, type ExportFile, type Format } from "./format.js";
import type { Losses } from "./losses.js";
import { mediaTypeOf } from "./media.js";
import { ANY_BASE } from "./names.js";

const CORE_KEYS = ["name", "description", "image_url", "animation_url", "animation_url_mime_type", "youtube_url"];
const RESERVED_KEYS = [...CORE_KEYS, "image", "__proto__"];
const ANIMATION_TYPES = ["application/vnd.apple.mpegurl", "video/mp4", "video/webm"];

/** Immutable X's token JSON: core keys and traits side by side. Write it with `stringifyJson`. */
export type FlatToken = Record<string, TraitValue>;

/**
 * A token in Immutable X's flat form. Give `metadata` where the token's text is already rendered.
 *
 * @example stringifyJson(flatToken(collection, token)) // {"name":"Hero #7","Class":"Ranger","Level":12}
 */
export function flatToken(
  head: CollectionHead,
  token: Pick<Token, "id" | "traits" | "text">,
  metadata: Omit<TokenMetadata, "attributes" | "interop"> = metadataRenderer(head)(token),
): FlatToken {
  const { name, description, image, animation_url, youtube_url } = metadata;
  const type = mediaTypeOf(animation_url ?? "") ?? "";
  const animation = ANIMATION_TYPES.includes(type) && { animation_url, animation_url_mime_type: type };
  const entries: [string, TraitValue | undefined][] = [
    ...Object.entries({ name, description, image_url: image, ...animation, youtube_url }),
  ];
  for (const [trait, key] of keysOf(head.document.traits)) {
    entries.push([key, valueShown(token, trait)]);
  }
  return Object.fromEntries(entries.filter(([, value]) => value !== undefined)) as FlatToken;
}

/** A file for each token, named by its decimal id as Immutable X asks for it, and the metadata schema. */
export const imx: Format = (collection, { losses }) => {
  const render = metadataRenderer(collection);
  function* files(): Iterable<ExportFile> {
    const used = new Set<string>();
    for (const token of collection.tokens) {
      const metadata = render(token);
      const flat = flatToken(collection, token, metadata);
      for (const key of CORE_KEYS) if (key in flat) used.add(key);
      addTokenLosses(token, metadata, flat, losses);
      yield jsonFile(token.id.toString(), flat);
    }
    addCollectionLosses(collection, losses);
    const core = CORE_KEYS.filter((key) => used.has(key)).map((name) => ({ name, type: "text", filterable: false }));
    const traits = [...keysOf(collection.document.traits)].map(([trait, name]) => {
      const type = schemaTypeOf(trait);
      return { name, type, filterable: type !== "text" };
    });
    yield jsonFile("metadata-schema.json", { metadata: [...core, ...traits] });
  }
  return { files: files(), uri: collection.config.standard === "erc1155" ? undefined : `${ANY_BASE}{id}` };
};

/** A trait's key is its display name, unless a core key has that name. */
function keysOf(traits: readonly Trait[]): Map<Trait, string> {
  return new Map(
    traits.map((trait) => {
      let key = trait.displayName;
      if (RESERVED_KEYS.includes(key)) {
        do key = `trait_${key}`;
        while (traits.some(({ displayName }) => displayName === key));
      }
      return [trait, key];
    }),
  );
}

function schemaTypeOf(trait: Trait): string {
  if (trait.type === "string") return trait.closed ? "enum" : "text";
  if (trait.type === "boolean") return "boolean";
  return trait.type === "decimal" && trait.decimals === 0 ? "discrete" : "continuous";
}

function addTokenLosses(token: Token, metadata: TokenMetadata, flat: FlatToken, losses: Losses): void {
  for (const field of TEXT_FIELDS) {
    if (metadata[field] === undefined || flat[field === "image" ? "image_url" : field] === metadata[field]) continue;
    losses.add(
      field === "animation_url" ? "an animation_url that is not MP4, WebM or HLS" : `the field ${field}`,
      token,
    );
  }
  losses.addHoldings(token);
  losses.addExtra(token);
}

function addCollectionLosses(collection: Collection, losses: Losses): void {
  for (const [trait, key] of keysOf(collection.document.traits)) {
    const label = quote(labelOf(trait));
    if (key !== trait.traitType) losses.add(`the trait_type of ${label}, whose key is ${quote(key)}`);
    if (trait.displayType !== undefined) losses.add(`the display_type of ${label}`);
    if (trait.displayMax !== undefined) losses.add(`the max_value of ${label}`);
  }
  losses.addTraitRules(collection);
  losses.addContractFields(collection, []);
}
