import { getBytes, id as hashText } from "ethers";
import { TraitRenderer__factory } from "../../bindings/factories/metadata/TraitRenderer__factory.js";
import type { Collection } from "../../collection/collection.js";
import { LINK_FIELDS, type TextField } from "../../collection/config.js";
import { placeholderOf } from "../../collection/drop/placeholder.js";
import { contractMetadata, placeholderTemplates, ROW_FIELDS, type Placeholder } from "../../collection/metadata.js";
import type { Template } from "../../collection/template.js";
import { stringifyJson } from "../../common/json.js";
import type { Trait } from "../../traits/trait.js";
import { buildAbiPresentation } from "./abi-manifest.js";
import { packArt, requirePainting, sharedPainter } from "./art-tables.js";
import { CodeStore } from "./code-store.js";
import { formatOf, labelEntriesOf, shownOf, slotsOf, traitsLinkOf, type Presentation } from "./contents.js";
import { packDocument, splitDocument } from "./packed-document.js";
import { packText, uint } from "./packing.js";
import { Root } from "./text-tree.js";

// The flags of contracts/metadata/PackedManifest.sol, which describes the format.
const SECTION = { hosted: 1, erc1155: 2 };
const FIELD = { link: 1, drawn: 2, numbered: 4, ofRow: 8, painted: 16 };
const SECTIONS = 4;

export const rendererAbi = TraitRenderer__factory.createInterface();

export interface PresentationOptions {
  /** For a token contract with a deck: tokens follow their rows, and show this until they have one. By default a drop's. */
  placeholder?: Placeholder;
  /** For on-chain art: the contract that draws it, as the deployment record names it. By default the shared one. */
  painter?: string;
}

/** Lays a collection's templates, labels and text out for the renderer at `renderer`. The same input gives the same. */
export async function buildPresentation(
  collection: Collection,
  renderer: string,
  { placeholder = placeholderOf(collection.config), painter }: PresentationOptions = {},
): Promise<Presentation> {
  const { config, document } = collection;
  const { hostedUri, traits, fields } = shownOf(collection);
  const store = new CodeStore(renderer);
  const painting = requirePainting(collection);
  const artTables = painting ? painting.layers.length + 1 : 0;
  const root = new Root(store, fields.length + document.traits.length + SECTIONS + artTables);
  const packedArt = painting && packArt(painting, painter ?? sharedPainter(), traits, root);
  const art = new Set(store.chunks.keys());
  const packedFields = fields.map(({ name, template, ownTexts }) => {
    if (name === "image" && packedArt)
      return packField(name, FIELD.drawn | FIELD.painted, root.addTable(ownTexts), packedArt);
    const flags = (name === "image" ? FIELD.drawn : 0) | (name === "name" ? FIELD.numbered : 0);
    return packField(name, flags, root.addTable(ownTexts), packTemplate(template, traits));
  });
  const ownText = new Set([...store.chunks.keys()].filter((pointer) => !art.has(pointer)));

  const tables = new Map<Trait, number>();
  const tableOf = (trait: Trait): number => {
    const table = tables.get(trait) ?? root.addTable(labelEntriesOf(trait));
    tables.set(trait, table);
    return table;
  };
  const flags = (hostedUri ? SECTION.hosted : 0) | (config.standard === "erc1155" ? SECTION.erc1155 : 0);
  const section = (attributes: Buffer[], rest: Buffer): Buffer =>
    Buffer.concat([uint(flags, 1), uint(attributes.length, 2), ...attributes, rest]);
  const token = section(
    traits.map((trait) => packAttribute(trait, tableOf(trait))),
    hostedUri ? packTemplate(hostedUri, traits) : packList(packedFields),
  );
  // A hosted URI takes the token's id, and the host knows the rest.
  const hidden = placeholder && !hostedUri ? section([], packPlaceholder(placeholder)) : undefined;

  const { uri, traitsToPublish } = await traitsLinkOf(collection);
  const details = packDocument({ texts: [stringifyJson(contractMetadata(config))], runs: [] }, tableOf);
  const definitions = uri === "" ? packDocument(splitDocument(document), tableOf) : packText(uri);
  return { manifest: root.close([token, details, definitions, hidden]), store, ownText, art, traitsToPublish };
}

/** Whether `manifest`, of either version, shows just what the folder has. Its address is a hash of all that. */
export async function isPresented(
  collection: Collection,
  renderer: string,
  manifest: string,
  { placeholder = placeholderOf(collection.config), painter }: PresentationOptions = {},
): Promise<boolean> {
  if ((await buildPresentation(collection, renderer, { placeholder, painter })).manifest === manifest) return true;
  const fitsVersion1 = placeholder === undefined && collection.painting === undefined;
  return fitsVersion1 && (await buildAbiPresentation(collection, renderer)).manifest === manifest;
}

function packPlaceholder(placeholder: Placeholder): Buffer {
  const templates = [...placeholderTemplates(placeholder)].filter(([name]) => placeholder[name] !== undefined);
  return packList(templates.map(([name, template]) => packField(name, 0, 0, packTemplate(template, []))));
}

function packList(items: readonly Buffer[]): Buffer {
  return Buffer.concat([uint(items.length, 1), ...items]);
}

function packField(name: TextField, flags: number, ownTexts: number, template: Buffer): Buffer {
  const kind = (LINK_FIELDS.includes(name) ? FIELD.link : 0) | (ROW_FIELDS.includes(name) ? FIELD.ofRow : 0);
  return Buffer.concat([uint(flags | kind, 1), uint(ownTexts, 2), packText(name), template]);
}

function packTemplate(template: Template, attributes: readonly Trait[]): Buffer {
  const slots = slotsOf(template, attributes).map((slot) => uint(slot, 2));
  const pieces = template.texts.flatMap((text, index) => [packText(text), ...slots.slice(index, index + 1)]);
  return packText(Buffer.concat([uint(slots.length, 2), ...pieces]));
}

function packAttribute(trait: Trait, labels: number): Buffer {
  const { key, decimals, displayType, displayMax } = trait;
  const traitType = stringifyJson(trait.traitType).slice(1, -1);
  const rest =
    (displayType === undefined ? "" : `,"display_type":${stringifyJson(displayType)}`) +
    (displayMax === undefined ? "" : `,"max_value":${displayMax.value}`);
  return Buffer.concat([
    uint(formatOf(trait), 1),
    uint(decimals, 1),
    uint(labels, 2),
    packText(traitType),
    packText(key === hashText(traitType) ? "" : getBytes(key)),
    packText(rest),
  ]);
}
