import { JsonNumber } from "../common/json.js";
import { counted, quote } from "../common/text.js";
import { labelOf } from "../traits/trait.js";
import type { Collection } from "./collection.js";
import { LINK_FIELDS } from "./config.js";
import { placeOf } from "./token.js";

/** Something that is valid, and very likely a mistake. A launch on a public chain stops on one until it is accepted. */
export interface Warning {
  code:
    | "placeholder-link"
    | "gateway-link"
    | "doubled-link"
    | "local-link"
    | "not-uploaded"
    | "sample-text"
    | "millisecond-date"
    | "padded-id"
    | "doubtful-reading";
  message: string;
}

interface Fault {
  code: Warning["code"];
  pattern: RegExp;
  advice: string;
}

type Texts = Iterable<[place: () => string, text: string]>;

const PLACEHOLDER_LINK =
  /NewUriToReplace|^\w+:\/\/(<|\[|(your|replace|placeholder|ipfshash|cid\b|todo\b|x{3,}))|^https?:\/\/(www\.)?example\.(com|org)\b/i;

const SAMPLE_TEXT: Fault = {
  code: "sample-text",
  pattern:
    /remember to replace this|replace this (with your )?description|^your (collection|project)( name)?( #.*)?$|^(your |collection )*(description|name) (goes )?here\W*$|^lorem ipsum/i,
  advice: "looks like a generator's sample text. Put your own there",
};

const LINK_FAULTS: Fault[] = [
  {
    code: "placeholder-link",
    pattern: PLACEHOLDER_LINK,
    advice:
      'looks like a placeholder. Put the real link there, or pack your pictures with "nft publish <dir> --images <folder>"',
  },
  {
    code: "gateway-link",
    pattern: /^https?:\/\/([^/]+\/ipfs\/|[^/]+\.ipfs\.)/i,
    advice:
      "goes through an IPFS gateway, and gateways close. Use an ipfs:// link, which importing with --ipfs-links makes of it",
  },
  {
    code: "doubled-link",
    pattern: /^ipfs:\/\/(ipfs[/:]|https?:)/i,
    advice: "has a doubled prefix, which many wallets cannot follow. Write ipfs://<cid>, or import with --ipfs-links",
  },
  {
    code: "local-link",
    pattern: /^(?![a-z][a-z0-9+.-]+:)./i,
    advice: 'is a local path, which no marketplace can follow. Run "nft publish" first',
  },
];

/** The likely mistakes in a collection, each kind once, with its first place and its count. */
export function warningsOf(collection: Collection): Warning[] {
  return [
    ...LINK_FAULTS.flatMap((fault) => warnOf(fault, linksOf(collection), "such link")),
    ...warnOf(SAMPLE_TEXT, proseOf(collection), "such text"),
    ...servedArtWarnings(collection),
    ...dateWarnings(collection),
    ...paddingWarnings(collection),
  ];
}

/** Whether a link is one that a generator or a guide leaves to be replaced. */
export function isPlaceholderLink(link: string): boolean {
  return PLACEHOLDER_LINK.test(link);
}

function* proseOf({ config, tokens }: Collection): Texts {
  for (const field of ["description", "name"] as const) {
    yield [() => `collection.json, templates.${field}`, config.templates[field] ?? ""];
    yield [() => `collection.json, ${field}`, config[field] ?? ""];
    for (const token of tokens) {
      const text = token.text[field];
      if (text !== undefined) yield [() => `${placeOf(token)}, ${field}`, text];
    }
  }
}

/** Every link that a launch puts on chain, or the template that it is made from. */
export function* linksOf({ config, tokens }: Collection): Texts {
  for (const field of LINK_FIELDS) yield [() => `collection.json, templates.${field}`, config.templates[field] ?? ""];
  for (const field of ["image", "banner_image", "featured_image"] as const)
    yield [() => `collection.json, ${field}`, config[field] ?? ""];
  for (const field of LINK_FIELDS)
    yield [() => `collection.json, drop.placeholder.${field}`, config.drop?.placeholder?.[field] ?? ""];
  if (config.art?.mode === "served") yield [() => "collection.json, art.url", config.art.url ?? ""];
  if (config.metadata.mode === "hosted") yield [() => "collection.json, metadata.uri", config.metadata.uri ?? ""];
  for (const token of tokens) {
    for (const field of LINK_FIELDS) {
      const link = token.text[field];
      if (link !== undefined) yield [() => `${placeOf(token)}, ${field}`, link];
    }
  }
}

/** One warning for all the texts that have a fault, or none. */
export function warnOf({ code, pattern, advice }: Fault, texts: Texts, noun: string): Warning[] {
  let first: string | undefined;
  let count = 0;
  for (const [place, text] of texts) {
    if (!pattern.test(text)) continue;
    first ??= `${place()}: ${quote(text)} ${advice}`;
    count++;
  }
  return first === undefined ? [] : [{ code, message: `${first}${count > 1 ? ` (${counted(count, noun)})` : ""}.` }];
}

function servedArtWarnings({ config: { art, templates } }: Collection): Warning[] {
  if (art?.mode !== "served" || templates.image !== undefined) return [];
  if (art.url !== undefined && !/^\w+:\/\/(localhost|127(\.\d+){3}|\[::1\])([:/]|$)/i.test(art.url)) return [];
  const fault = art.url === undefined ? "art has no url" : `art.url is ${quote(art.url)}`;
  const advice = 'Set art.url to the public address of "nft serve", or pack finished pictures with "nft publish"';
  return [{ code: "local-link", message: `collection.json: ${fault}, so no marketplace gets a picture. ${advice}.` }];
}

function dateWarnings({ document, tokens }: Collection): Warning[] {
  return document.traits
    .filter((trait) => trait.displayType === "date")
    .flatMap((trait) => {
      const token = tokens.find(({ traits }) => {
        const value = traits.get(trait.name);
        return value instanceof JsonNumber && /^\d{13}$/.test(value.value);
      });
      if (token === undefined) return [];
      const advice =
        "has 13 digits, so it is probably in milliseconds. Dates are in seconds: import with --ms-dates to convert them";
      const message = `${placeOf(token)}: ${labelOf(trait)} ${String(token.traits.get(trait.name))} ${advice}.`;
      return [{ code: "millisecond-date" as const, message }];
    });
}

function paddingWarnings({ tokens }: Collection): Warning[] {
  const token = tokens.find(({ id, text }) => id > 9n && text.image?.includes(id.toString().padStart(64, "0")));
  if (token === undefined) return [];
  const advice = "has its id in decimal, padded to 64 digits. ERC-1155 clients ask for hex, and will find another file";
  return [{ code: "padded-id", message: `${placeOf(token)}: its image link ${advice}.` }];
}
