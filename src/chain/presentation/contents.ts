// What a manifest holds, whatever its version.
import { documentCid, MAX_DOCUMENT_BYTES } from "../../collection/cid.js";
import type { Collection } from "../../collection/collection.js";
import type { TextField } from "../../collection/config.js";
import { templateSourcesOf, templatesOf, uriTemplateOf } from "../../collection/metadata.js";
import type { Template } from "../../collection/template.js";
import { stringifyJson } from "../../common/json.js";
import { valueText } from "../../traits/codec.js";
import type { Trait } from "../../traits/trait.js";
import type { CodeStore, Entry } from "./code-store.js";

// The constants of contracts/metadata/Manifest.sol.
const FORMATS = { label: 0, text: 1, unsigned: 2, signed: 3, boolean: 4 };
const SLOTS = { id: 256, hexId: 257 };
const NULL_LABEL = Uint8Array.of(0xff);

/** What a renderer must store to show a collection. */
export interface Presentation {
  /** The address that the token contract is given. */
  manifest: string;
  store: CodeStore;
  /** The chunks that hold the tokens' own text, by address. A little of it needs no chunk of its own. */
  ownText: Set<string>;
  /** The chunks that hold on-chain art. */
  art?: Set<string>;
  /** Where the trait document has to be published, if it is too large for the chain. */
  traitsToPublish?: string;
}

/** How the renderer and the blueprint decoder spell a trait's words. */
export function formatOf(trait: Trait): number {
  if (trait.type === "string") return trait.closed ? FORMATS.label : FORMATS.text;
  return trait.type === "boolean" ? FORMATS.boolean : trait.signed ? FORMATS.signed : FORMATS.unsigned;
}

/** What a token's URI is made of: a hosted link and the traits in it, or the fields and traits of its JSON. */
export interface Shown {
  hostedUri?: Template;
  traits: Trait[];
  fields: { name: TextField; template: Template; ownTexts: Entry[] }[];
}

export function shownOf(collection: Collection): Shown {
  const { config, document } = collection;
  const hostedUri = config.metadata.mode === "hosted" ? uriTemplateOf(collection) : undefined;
  const traits = document.traits.filter((trait) => hostedUri?.slots.includes(trait) ?? true);
  const fields = [...(hostedUri ? [] : templatesOf(collection))].flatMap(([name, template]) => {
    const ownTexts = ownTextsOf(collection, name);
    const isDrawn = name === "image" && (config.metadata.renderer !== undefined || collection.painting !== undefined);
    return ownTexts.length > 0 || templateSourcesOf(collection)[name] !== undefined || isDrawn
      ? [{ name, template, ownTexts }]
      : [];
  });
  return { hostedUri, traits, fields };
}

/** Where the trait document is: empty if it is stored on chain. */
export async function traitsLinkOf({
  config,
  document,
}: Collection): Promise<{ uri: string; traitsToPublish?: string }> {
  if (config.metadata.traitsUri !== undefined) return { uri: config.metadata.traitsUri };
  const json = Buffer.from(stringifyJson(document.json));
  const traitsToPublish = json.length > MAX_DOCUMENT_BYTES ? `ipfs://${await documentCid(json)}` : undefined;
  return { uri: traitsToPublish ?? "", traitsToPublish };
}

/** A template's slots as the renderer numbers them. */
export function slotsOf({ slots }: Template, attributes: readonly Trait[]): number[] {
  return slots.map((slot) => (typeof slot === "string" ? SLOTS[slot] : attributes.indexOf(slot)));
}

/** The tokens' own text for one field, by id. */
function ownTextsOf({ tokens }: Collection, field: TextField): Entry[] {
  return tokens.flatMap(({ id, text }) => (text[field] === undefined ? [] : [[id, Buffer.from(text[field])] as const]));
}

/** A trait's labels by word. A list hides any word that has no label, so it needs no entry to hide one. */
export function labelEntriesOf(trait: Trait): Entry[] {
  return [...trait.mappings]
    .filter(([, value]) => value !== null || !trait.closed)
    .map(([word, value]) => [word, value === null ? NULL_LABEL : Buffer.from(valueText(value))] as const);
}
