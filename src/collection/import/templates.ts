import { existsSync } from "node:fs";
import { isAbsolute, relative, resolve, sep } from "node:path";
import { quote } from "../../common/text.js";
import { wordToHex } from "../../traits/word.js";
import { TEXT_FIELDS, type CollectionConfig, type TextField } from "../config.js";
import { templateSource } from "../template.js";
import type { Token } from "../token.js";
import type { Notes } from "./notes.js";

interface Pattern {
  texts: string[];
  placeholder: "{id}" | "{id:hex}";
}

const SAMPLE_SIZE = 40;
const MEDIA_FIELDS = ["image", "animation_url"] as const;
const MEDIA_FOLDERS = [".", "images", "media", "assets", "../images", "../media"];
const NOT_A_PATH = /^([a-z][a-z0-9+.-]+:|\/\/|<|Qm\w{44}|baf\w{50})/i;

/** Moves the text that most tokens share into templates, and leaves each token only what differs from those. */
export function inferTemplates(tokens: readonly Token[], notes: Notes): CollectionConfig["templates"] {
  const templates: CollectionConfig["templates"] = {};
  for (const field of TEXT_FIELDS) {
    const having = tokens.filter((token) => token.text[field] !== undefined);
    const step = Math.ceil(having.length / SAMPLE_SIZE);
    const sample = having.filter((_, index) => index % step === 0);
    const fits = (pattern: Pattern, { id, text }: Token): boolean =>
      text[field] === pattern.texts.join(pattern.placeholder === "{id}" ? id.toString() : wordToHex(id).slice(2));

    const [best] = sample
      .flatMap(({ id, text }) => patternsOf(text[field] ?? "", id))
      .map((pattern) => ({ pattern, count: sample.filter((token) => fits(pattern, token)).length }))
      .sort((a, b) => b.count - a.count);
    const fitting = best === undefined ? [] : having.filter((token) => fits(best.pattern, token));
    if (best === undefined || fitting.length <= tokens.length / 2) {
      noteShift(sample, field, notes);
      continue;
    }
    templates[field] = templateSource(best.pattern.texts, best.pattern.placeholder);
    for (const token of tokens) token.text[field] ??= "";
    for (const token of fitting) token.text[field] = undefined;
  }
  for (const token of tokens) {
    const { text } = token;
    token.text = {};
    for (const field of TEXT_FIELDS) if (text[field] !== undefined) token.text[field] = text[field];
  }
  return templates;
}

/** Rewrites the paths of local media, which start from the source's folder, to start from the collection's. */
export function rebasePaths(tokens: readonly Token[], sourceDir: string, out: string, notes: Notes): void {
  for (const field of MEDIA_FIELDS) {
    let base: string | undefined;
    for (const { text } of tokens) {
      const path = text[field]?.replaceAll("\\", "/");
      if (path === undefined || NOT_A_PATH.test(path) || isAbsolute(path) || /^[a-z]:/i.test(path)) continue;
      if (base === undefined) {
        const folder = MEDIA_FOLDERS.find((name) => existsSync(resolve(sourceDir, name, path)));
        base = resolve(sourceDir, folder ?? ".");
        const missing = folder === undefined ? ` There is no file ${resolve(base, path)} yet.` : "";
        notes.add(`The paths in ${field} now start from the collection folder.${missing}`);
      }
      text[field] = relative(out, resolve(base, path)).replaceAll(sep, "/");
    }
  }
}

// Likeliest first, for the sake of a collection too small to tell them apart.
function patternsOf(text: string, id: bigint): Pattern[] {
  const decimal = id.toString();
  const places = [...text.matchAll(new RegExp(`(?<!\\d)${decimal}(?!\\d)`, "g"))].slice(-4).reverse();
  const splits = places.map(({ index }) => [text.slice(0, index), text.slice(index + decimal.length)]);
  const patterns: Pattern[] = [
    { texts: text.split(wordToHex(id).slice(2)), placeholder: "{id:hex}" },
    ...[...splits, text.split(new RegExp(`(?<![\\da-zA-Z])${decimal}(?![\\da-zA-Z])`))].map((texts): Pattern => ({
      texts,
      placeholder: "{id}",
    })),
  ];
  return [...patterns.filter(({ texts }) => texts.length > 1), { texts: [text], placeholder: "{id}" }];
}

// Files counted from 1 beside ids counted from 0 give every token its neighbour's picture.
function noteShift(sample: readonly Token[], field: TextField, notes: Notes): void {
  const shifts = new Set(
    sample.map(({ id, text }) => {
      const digits = /(?<!\d)(\d{1,78})(\.\w+)?$/.exec(text[field]?.slice(-100) ?? "")?.[1];
      return digits === undefined ? undefined : BigInt(digits) - id;
    }),
  );
  const [first, second] = sample;
  if (first === undefined || second === undefined || shifts.size > 1 || !(shifts.has(1n) || shifts.has(-1n))) return;
  notes.add(
    `The number in each ${field} is off by one from the id: token ${first.id} has ${quote(first.text[field] ?? "")}. ` +
      "Check that the ids are the ones you mean.",
  );
}
