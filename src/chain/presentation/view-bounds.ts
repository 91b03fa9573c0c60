import { MAX_DOCUMENT_BYTES } from "../../collection/cid.js";
import type { Collection } from "../../collection/collection.js";
import { LINK_FIELDS } from "../../collection/config.js";
import { placeholderOf } from "../../collection/drop/placeholder.js";
import { contractMetadata, templatesOf, type Placeholder } from "../../collection/metadata.js";
import type { Template } from "../../collection/template.js";
import { placeOf, type Token } from "../../collection/token.js";
import { TraitkitError } from "../../common/errors.js";
import { stringifyJson } from "../../common/json.js";
import { counted, grouped } from "../../common/text.js";
import { valueText } from "../../traits/codec.js";
import { storageOf } from "../../traits/spec.js";
import { labelOf, type Trait } from "../../traits/trait.js";
import { artBound } from "./art-bound.js";
import { shownOf, type Shown } from "./contents.js";
import type { PresentationOptions } from "./manifest.js";
import { splitDocument } from "./packed-document.js";
import { gasOf, total, VIEW_GAS, type Work } from "./view-gas.js";

/** A view at its dearest. `fault` says what makes it so, and `advice` what to do if that is too much. */
export interface ViewBound {
  view: string;
  work: Work;
  fault: string;
  advice: string;
}

/** The most that a piece of text can be: its bytes, those that are escaped, and what escaping or percent-encoding adds. */
type Extent = Record<"bytes" | "escaped" | "escapes" | "percents", number>;

/** Any id can be minted later. */
const ID_DIGITS = 78;
const HOST = 'put images on IPFS with "nft publish", or use hosted metadata';

/** Fails if some view could need more gas than a node allows, whatever values the tokens come to have. */
export function requireRenderable(collection: Collection, options: PresentationOptions = {}): void {
  const fault = viewFault(collection, options);
  if (fault !== undefined) throw new TraitkitError(fault);
}

/** Why some view could need more gas than a node allows, if one could. */
export function viewFault(collection: Collection, options: PresentationOptions = {}): string | undefined {
  const over = viewBounds(collection, options).find(({ work }) => gasOf(work) > VIEW_GAS);
  if (over === undefined) return undefined;
  const gas = `${grouped(Math.ceil(gasOf(over.work) / 1e5) / 10)}M gas, and a node allows ${VIEW_GAS / 1e6}M`;
  return `${over.fault}, so ${over.view} could need ${gas}. ${over.advice}.`;
}

/** The most gas that any token's URI can need, whatever its values. */
export function tokenUriGas(collection: Collection): number {
  return Math.max(...viewBounds(collection).map(({ view, work }) => (view === "tokenURI" ? gasOf(work) : 0)));
}

/** Each view whose cost depends on the folder, with the most work that it can ever have. */
export function viewBounds(
  collection: Collection,
  { placeholder = placeholderOf(collection.config) }: PresentationOptions = {},
): ViewBound[] {
  const { config, document } = collection;
  const shown = shownOf(collection);
  const manifest = sectionWork(shown);
  const details = Buffer.byteLength(stringifyJson(contractMetadata(config)));
  const traitsJson = Buffer.byteLength(stringifyJson(document.json));
  const isStored = config.metadata.traitsUri === undefined && traitsJson <= MAX_DOCUMENT_BYTES;

  return [
    shown.hostedUri ? linkBound(shown.hostedUri, shown.traits, manifest) : jsonBound(collection, manifest),
    ...(placeholder && !shown.hostedUri ? [placeholderBound(collection, placeholder)] : []),
    {
      view: "contractURI",
      work: { json: details },
      fault: `collection.json: the collection's details take ${counted(details, "byte")}`,
      advice: "Give its images as links, and shorten its description",
    },
    {
      view: "getTraitMetadataURI",
      work: isStored ? { json: traitsJson, sharing: splitDocument(document).gas } : {},
      fault: `traits.json takes ${counted(traitsJson, "byte")}`,
      advice: "Host it, and give a short link as metadata.traitsUri",
    },
    ...document.traits.map(wordsBound),
  ];
}

function placeholderBound({ config, document }: Collection, templates: Placeholder): ViewBound {
  const hidden = { config: { ...config, templates }, document: { ...document, traits: [] }, tokens: [] };
  const { view, work } = jsonBound(hidden, sectionWork(shownOf(hidden)));
  const fault = `collection.json: the placeholder's JSON takes up to ${counted(work.json ?? 0, "byte")}`;
  return { view, work, fault, advice: "Shorten it, and give its image as a link" };
}

function wordsBound(trait: Trait): ViewBound {
  const words = storageOf(trait).mapped.length;
  return {
    view: "getMappedWords",
    work: { words },
    fault: `traits.json: ${labelOf(trait)} has ${counted(words, "mapping key")} that the contract must list`,
    advice: "Make it a closed list whose keys are 1, 2, 3..., or split it into several traits",
  };
}

/** A token's section holds the templates and how each trait is shown. Labels and own text are looked up. */
function sectionWork({ hostedUri, traits, fields }: Shown): Work {
  const texts = [
    ...(hostedUri ? [hostedUri] : fields.map(({ template }) => template)).flatMap((template) => template.texts),
    ...traits.map(({ traitType, displayMax }) => stringifyJson(traitType) + (displayMax?.value ?? "")),
  ];
  return total([{ fields: fields.length }, ...texts.map((text) => ({ sectionBytes: Buffer.byteLength(text) + 8 }))]);
}

function linkBound(uri: Template, shown: readonly Trait[], manifest: Work): ViewBound {
  const extents = new Map(shown.map((trait) => [trait, extentOf(trait)]));
  const { work, extent } = filled(uri, extents, true);
  return {
    view: "tokenURI",
    work: total([manifest, work, ...shown.map(readingOf), { copied: 8 * extent.bytes }]),
    fault: `collection.json, metadata.uri: a token's link takes up to ${counted(extent.bytes, "byte")}${longest(extents)}`,
    advice: "Shorten the link, or the labels in it",
  };
}

/** The dearest token, with the dearest value of every trait. One that is minted later has the templates' text. */
function jsonBound(collection: Collection, manifest: Work): ViewBound {
  const { traits } = collection.document;
  const extents = new Map(traits.map((trait) => [trait, extentOf(trait)]));
  const attributes = [...extents].map(([trait, extent]) => attributeWork(trait, extent));
  const common = total([manifest, { json: '{"attributes":[],"interop":{"erc1155":true}}'.length }, ...attributes]);
  const art = collection.painting && artBound(collection.painting, (trait) => extentOf(trait).bytes);
  const fields = [...templatesOf(collection)].map(([field, template]) => {
    const { work, extent } =
      art && field === "image"
        ? { work: art.work, extent: { ...sizeOf(""), bytes: art.bytes } }
        : filled(template, extents, LINK_FIELDS.includes(field));
    return { field, fromTemplate: total([work, memberWork(field, extent)]) };
  });
  const workFor = (text: Token["text"]): Work =>
    total([
      common,
      ...fields.map(({ field, fromTemplate }) =>
        text[field] === undefined ? fromTemplate : memberWork(field, sizeOf(text[field])),
      ),
    ]);

  let dearest = { place: "any token", work: workFor({}), gas: gasOf(workFor({})) };
  for (const token of collection.tokens) {
    if (Object.keys(token.text).length === 0) continue;
    const work = workFor(token.text);
    if (gasOf(work) > dearest.gas) dearest = { place: placeOf(token), work, gas: gasOf(work) };
  }
  const { place, work } = dearest;
  if (art?.dearest && work.painter !== undefined && 2 * art.bytes > (work.json ?? 0)) {
    const fault = `art: the dearest layers together make a picture of ${counted(art.bytes, "byte")} (the dearest of all is ${art.dearest.source})`;
    return { view: "tokenURI", work, fault, advice: 'Simplify them, or set art.mode to "served"' };
  }
  const fault = `${place}: its JSON takes up to ${counted(work.json ?? 0, "byte")}${longest(extents)}`;
  return { view: "tokenURI", work, fault, advice: `Shorten its text and labels, ${HOST}` };
}

/** Names the trait whose label is probably to blame. */
function longest(extents: ReadonlyMap<Trait, Extent>): string {
  const [[trait, extent] = []] = [...extents].sort(([, a], [, b]) => b.bytes - a.bytes);
  return trait && extent && extent.bytes > 1000
    ? ` once ${labelOf(trait)} has its label of ${counted(extent.bytes, "byte")}`
    : "";
}

function attributeWork(trait: Trait, value: Extent): Work {
  const { traitType, displayType, displayMax } = trait;
  return total([
    readingOf(trait),
    { copied: value.bytes + value.escapes },
    trait.type === "string" ? memberWork("value", value) : { json: '"value":,'.length + value.bytes },
    // These are stored as JSON.
    { json: Buffer.byteLength(stringifyJson({ trait_type: traitType, display_type: displayType })) },
    { json: 2 + (displayMax === undefined ? 0 : '"max_value":,'.length + displayMax.value.length) },
  ]);
}

/** `"name":"text",` */
function memberWork(name: string, { bytes, escaped, escapes }: Extent): Work {
  if (bytes === 0) return {};
  const escaping = escaped === 0 ? {} : { quoted: bytes, escaped, escapes };
  return { scanned: bytes, ...escaping, json: name.length + 6 + bytes + escapes };
}

function readingOf(trait: Trait): Work {
  return { traits: 1, digits: trait.type === "string" ? 0 : plainExtentOf(trait).bytes };
}

/** What filling a template in takes, and the most that it gives. */
function filled(
  { texts, slots }: Template,
  extents: ReadonlyMap<Trait, Extent>,
  isLink: boolean,
): { work: Work; extent: Extent } {
  const pieces = slots.map((slot): Work => {
    if (slot === "id") return { digits: ID_DIGITS, quoted: ID_DIGITS };
    if (slot === "hexId") return { hexDigits: 64, quoted: 64 };
    const { bytes, escaped, escapes, percents } = extents.get(slot) as Extent;
    return isLink ? { encoded: bytes, percents, quoted: bytes + percents } : { quoted: bytes, escaped, escapes };
  });
  const own = sizeOf(texts.join(""));
  const { quoted = 0, escaped = 0, escapes = 0, ...work } = total([...pieces, { placeholders: slots.length }]);
  return {
    work,
    extent: { bytes: own.bytes + quoted, escaped: own.escaped + escaped, escapes: own.escapes + escapes, percents: 0 },
  };
}

/** No value of the trait is larger in any respect. */
function extentOf(trait: Trait): Extent {
  const most = plainExtentOf(trait);
  for (const value of trait.mappings.values()) {
    const label = valueText(value ?? "");
    const size = { ...sizeOf(label), percents: encodeURIComponent(label).length - Buffer.byteLength(label) };
    for (const measure of Object.keys(most) as (keyof Extent)[]) most[measure] = Math.max(most[measure], size[measure]);
  }
  return most;
}

/** Of the values that have no label. Free text may be all control characters: `\u0001` in JSON, `%01` in a link. */
function plainExtentOf({ type, closed, min, max, decimals }: Trait): Extent {
  if (type === "string") {
    const bytes = closed ? 0 : Number(max);
    return { bytes, escaped: bytes, escapes: 5 * bytes, percents: 2 * bytes };
  }
  const digits = Math.max(String(max).length, String(min).length, decimals + 2) + (decimals > 0 ? 1 : 0);
  return { bytes: type === "boolean" ? "false".length : digits, escaped: 0, escapes: 0, percents: 0 };
}

/** Of text that is not percent-encoded. */
function sizeOf(text: string): Extent {
  const json = JSON.stringify(text);
  const escapes = json.length - 2 - text.length;
  return { bytes: Buffer.byteLength(text), escaped: json.match(/\\./g)?.length ?? 0, escapes, percents: 0 };
}
