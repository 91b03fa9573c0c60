import { AbiCoder, getBytes } from "ethers";
import { TraitRenderer__factory } from "../../bindings/factories/metadata/TraitRenderer__factory.js";
import type {
  AttributeStruct,
  DocumentStruct,
  FieldStruct,
  ManifestStruct,
  TemplateStruct,
} from "../../bindings/metadata/TraitRenderer.js";
import { documentCid, MAX_DOCUMENT_BYTES } from "../../collection/cid.js";
import type { Collection } from "../../collection/collection.js";
import { LINK_FIELDS, type TextField } from "../../collection/config.js";
import { contractMetadata, interopOf, templatesOf, uriTemplateOf } from "../../collection/metadata.js";
import type { Template } from "../../collection/template.js";
import { stringifyJson } from "../../common/json.js";
import { valueText } from "../../traits/codec.js";
import type { Trait } from "../../traits/trait.js";
import { CodeStore, type Entry } from "./code-store.js";

// The constants of contracts/metadata/Manifest.sol.
const FORMATS = { label: 0, text: 1, unsigned: 2, signed: 3, boolean: 4 };
const SLOTS = { id: 256, hexId: 257 };
const NULL_LABEL = Uint8Array.of(0xff);

export const rendererAbi = TraitRenderer__factory.createInterface();

/** What a renderer must store to show a collection. */
export interface Presentation {
  /** The address that the token contract is given. */
  manifest: string;
  store: CodeStore;
  /** The chunks that hold the tokens' own text, by address. */
  ownText: Set<string>;
  /** Where the trait document has to be published, if it is too large for the chain. */
  traitsToPublish?: string;
}

/** How the renderer and the blueprint decoder spell a trait's words. */
export function formatOf(trait: Trait): number {
  if (trait.type === "string") return trait.closed ? FORMATS.label : FORMATS.text;
  return trait.type === "boolean" ? FORMATS.boolean : trait.signed ? FORMATS.signed : FORMATS.unsigned;
}

/** Lays a collection's templates, labels and text out for the renderer at `renderer`. The same input gives the same. */
export async function buildPresentation(collection: Collection, renderer: string): Promise<Presentation> {
  const { config, document } = collection;
  const store = new CodeStore(renderer);
  const hostedUri = config.metadata.mode === "hosted" ? uriTemplateOf(collection) : undefined;
  const shown = document.traits.filter((trait) => hostedUri?.slots.includes(trait) ?? true);
  const fields = hostedUri === undefined ? fieldsOf(collection, store) : [];
  const ownText = new Set(store.chunks.keys());

  const traitsJson = Buffer.from(stringifyJson(document.json));
  const isTooLarge = config.metadata.traitsUri === undefined && traitsJson.length > MAX_DOCUMENT_BYTES;
  const traitsToPublish = isTooLarge ? `ipfs://${await documentCid(traitsJson)}` : undefined;
  const stored = (json: Uint8Array, uri = ""): DocumentStruct => ({
    uri,
    chunks: uri === "" ? store.addChunks(json) : [],
  });

  const manifest: ManifestStruct = {
    hostedURI: templateStruct(hostedUri ?? { texts: [], slots: [] }, shown),
    fields,
    attributes: shown.map((trait) => attributeOf(trait, store)),
    interop: interopOf(config),
    collection: stored(Buffer.from(stringifyJson(contractMetadata(config)))),
    traits: stored(traitsJson, config.metadata.traitsUri ?? traitsToPublish),
  };
  const chunks = store.addChunks(getBytes(rendererAbi.encodeFunctionResult("readManifest", [manifest])));
  const root = store.add(getBytes(AbiCoder.defaultAbiCoder().encode(["address[]"], [chunks])));
  return { manifest: root, store, ownText, traitsToPublish };
}

/** The tokens' own text for one field, by id. */
export function ownTextsOf({ tokens }: Collection, field: TextField): Entry[] {
  return tokens.flatMap(({ id, text }) => (text[field] === undefined ? [] : [[id, Buffer.from(text[field])] as const]));
}

/** A trait's labels by word. A list hides any word that has no label, so it needs no entry to hide one. */
export function labelEntriesOf(trait: Trait): Entry[] {
  return [...trait.mappings]
    .filter(([, value]) => value !== null || !trait.closed)
    .map(([word, value]) => [word, value === null ? NULL_LABEL : Buffer.from(valueText(value))] as const);
}

function fieldsOf(collection: Collection, store: CodeStore): FieldStruct[] {
  const { config, document } = collection;
  return [...templatesOf(collection)].flatMap(([name, template]) => {
    const entries = ownTextsOf(collection, name);
    const isDrawn = name === "image" && config.metadata.renderer !== undefined;
    if (entries.length === 0 && config.templates[name] === undefined && !isDrawn) return [];
    const isLink = LINK_FIELDS.includes(name);
    return [{ name, isLink, template: templateStruct(template, document.traits), ownTexts: store.addTable(entries) }];
  });
}

function templateStruct({ texts, slots }: Template, attributes: readonly Trait[]): TemplateStruct {
  return { texts, slots: slots.map((slot) => (typeof slot === "string" ? SLOTS[slot] : attributes.indexOf(slot))) };
}

function attributeOf(trait: Trait, store: CodeStore): AttributeStruct {
  return {
    key: trait.key,
    format: formatOf(trait),
    decimals: trait.decimals,
    traitType: trait.traitType,
    displayType: trait.displayType ?? "",
    maxValue: trait.displayMax?.value ?? "",
    labels: store.addTable(labelEntriesOf(trait)),
  };
}
