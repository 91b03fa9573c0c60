import { at } from "../common/errors.js";
import { JsonNumber, type JsonObject } from "../common/json.js";
import { valueText } from "../traits/codec.js";
import type { Trait, TraitValue } from "../traits/trait.js";
import { servedLinkOf } from "./art-layers.js";
import type { CollectionHead, Dealing, Placeholder } from "./collection.js";
import { LINK_FIELDS, TEXT_FIELDS, type CollectionConfig, type TextField } from "./config.js";
import { paintedUri } from "./painting.js";
import { fillTemplate, parseTemplate, type Template } from "./template.js";
import { valueShown, type Token } from "./token.js";

export interface Attribute {
  trait_type?: string;
  value: TraitValue;
  display_type?: string;
  max_value?: JsonNumber;
}

/** Token JSON as marketplaces read it. Write it with `stringifyJson`. */
export type TokenMetadata = Partial<Record<TextField, string>> & {
  attributes: Attribute[];
  interop: { erc721: true } | { erc1155: true };
};

export type { Dealing, Placeholder };

/** The picture and the links. In their templates, the id of a token of a deck is its row's. */
export const ROW_FIELDS: readonly TextField[] = [...LINK_FIELDS, "image_data"];

/** The collection's templates, parsed, in the order of the fields. */
export function templatesOf(head: CollectionHead): Map<TextField, Template> {
  return parseTemplates(templateSourcesOf(head), head.document.traits);
}

/** The folder's templates. Served art gives that of `image`, unless the folder has its own. */
export function templateSourcesOf(head: CollectionHead): CollectionConfig["templates"] {
  const { templates } = head.config;
  const image = templates.image ?? servedLinkOf(head);
  return image === undefined ? templates : { ...templates, image };
}

/** A placeholder's templates, parsed, in the order of the fields. */
export function placeholderTemplates(placeholder: Placeholder): Map<TextField, Template> {
  return at("the placeholder, which can show no trait", () => parseTemplates(placeholder, []));
}

function parseTemplates(sources: Placeholder, traits: readonly Trait[]): Map<TextField, Template> {
  return new Map(TEXT_FIELDS.map((field) => [field, parseTemplate(sources[field] ?? "", traits)]));
}

/** The template of `metadata.uri`, if there is one. */
export function uriTemplateOf({ config, document }: CollectionHead): Template | undefined {
  const { uri } = config.metadata;
  return uri === undefined
    ? undefined
    : parseTemplate(uri, document.traits, config.standard === "erc1155" ? "hexId" : "id");
}

/** The ERC-1046 flag of the collection's standard. */
export function interopOf({ standard }: CollectionConfig): "erc721" | "erc1155" {
  return standard === "erc1155" ? "erc1155" : "erc721";
}

/**
 * A function that gives a token's JSON, just as contracts/metadata/TraitRenderer.sol does.
 *
 * @example const json = stringifyJson(metadataRenderer(collection)(token));
 */
export function metadataRenderer(
  head: CollectionHead,
  dealing = head.dealing,
): (token: Pick<Token, "id" | "traits" | "hidden" | "text">) => TokenMetadata {
  const templates = templatesOf(head);
  const interop = interopOf(head.config) === "erc1155" ? { erc1155: true as const } : { erc721: true as const };
  const hidden = placeholderTemplates(dealing?.placeholder ?? {});
  return (token) => {
    const row = dealing === undefined ? token : dealing.rowOf(token.id);
    const valueOf = (trait: Trait): TraitValue | undefined => row && valueShown(token, trait);
    const fields: Partial<Record<TextField, string>> = {};
    for (const [field, template] of row ? templates : hidden) {
      const id = row && ROW_FIELDS.includes(field) ? row.id : token.id;
      let text = row?.text[field];
      if (row && text !== undefined && field === "name") text = renumbered(text, row.id, token.id);
      if (row && head.painting && field === "image") text ??= paintedUri(head.painting, valueOf);
      text ??= fillTemplate(template, id, valueOf, LINK_FIELDS.includes(field));
      if (text !== "") fields[field] = text;
    }
    const attributes = head.document.traits.flatMap((trait) => attributeOf(trait, valueOf(trait)));
    return { ...fields, attributes, interop };
  };
}

/** Mirrors `renumbered` in contracts/metadata/Texts.sol. */
function renumbered(name: string, from: bigint, to: bigint): string {
  if (from === to) return name;
  return name.replace(/(?<!\d)\d+$/, (digits) =>
    BigInt(digits) === from ? String(to).padStart(digits === String(from) ? 0 : digits.length, "0") : digits,
  );
}

function attributeOf(trait: Trait, value: TraitValue | undefined): Attribute[] {
  if (value === undefined) return [];
  return [
    {
      ...(trait.traitType !== "" && { trait_type: trait.traitType }),
      value: value instanceof JsonNumber ? new JsonNumber(valueText(value)) : value,
      ...(trait.displayType !== undefined && { display_type: trait.displayType }),
      ...(trait.displayMax !== undefined && { max_value: trait.displayMax }),
    },
  ];
}

/** The collection's ERC-7572 JSON. */
export function contractMetadata(config: CollectionConfig): JsonObject {
  const { name, symbol, description, image, banner_image, featured_image, external_link, collaborators } = config;
  const fields = { name, symbol, description, image, banner_image, featured_image, external_link, collaborators };
  return Object.fromEntries(Object.entries(fields).filter(([, value]) => value !== undefined)) as JsonObject;
}
