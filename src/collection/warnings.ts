import { JsonNumber } from "../common/json.js";
import { counted, quote } from "../common/text.js";
import { labelOf } from "../traits/trait.js";
import type { Collection } from "./collection.js";
import { LINK_FIELDS } from "./config.js";
import { placeOf } from "./token.js";

/** Something that is valid, and very likely a mistake. A launch on a public chain stops on one until it is accepted. */
export interface Warning {
  code: "placeholder-link" | "gateway-link" | "local-link" | "millisecond-date" | "padded-id" | "doubtful-reading";
  message: string;
}

const LINK_FAULTS: { code: Warning["code"]; pattern: RegExp; advice: string }[] = [
  {
    code: "placeholder-link",
    pattern:
      /NewUriToReplace|^\w+:\/\/(<|\[|(your|replace|placeholder|ipfshash|cid\b|todo\b|x{3,}))|^https?:\/\/(www\.)?example\.(com|org)\b/i,
    advice: "looks like a placeholder. Put the real link there",
  },
  {
    code: "gateway-link",
    pattern: /^https?:\/\/([^/]+\/ipfs\/|[^/]+\.ipfs\.)/i,
    advice: "goes through an IPFS gateway, and gateways close. Use an ipfs:// link",
  },
  {
    code: "local-link",
    pattern: /^(?![a-z][a-z0-9+.-]+:)./i,
    advice: 'is a local path, which no marketplace can follow. Run "nft publish" first',
  },
];

/** The likely mistakes in a collection, each kind once, with its first place and its count. */
export function warningsOf(collection: Collection): Warning[] {
  return [...linkWarnings(collection), ...dateWarnings(collection), ...paddingWarnings(collection)];
}

function* linksOf({ config, tokens }: Collection): Iterable<[place: () => string, link: string]> {
  for (const field of LINK_FIELDS) yield [() => `collection.json, templates.${field}`, config.templates[field] ?? ""];
  yield [() => "collection.json, image", config.image ?? ""];
  if (config.metadata.mode === "hosted") yield [() => "collection.json, metadata.uri", config.metadata.uri ?? ""];
  for (const token of tokens) {
    for (const field of LINK_FIELDS) {
      const link = token.text[field];
      if (link !== undefined) yield [() => `${placeOf(token)}, ${field}`, link];
    }
  }
}

function linkWarnings(collection: Collection): Warning[] {
  return LINK_FAULTS.flatMap(({ code, pattern, advice }) => {
    let first: string | undefined;
    let count = 0;
    for (const [place, link] of linksOf(collection)) {
      if (!pattern.test(link)) continue;
      first ??= `${place()}: ${quote(link)} ${advice}`;
      count++;
    }
    return first === undefined
      ? []
      : [{ code, message: `${first}${count > 1 ? ` (${counted(count, "such link")})` : ""}.` }];
  });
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
      const advice = "has 13 digits, so it is probably in milliseconds. Dates are in seconds";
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
