import { TEXT_FIELDS, type CollectionConfig, type TextField } from "../../collection/config.js";
import { templateSource } from "../../collection/template.js";
import type { Token } from "../../collection/token.js";
import { quote } from "../../common/text.js";
import { wordToHex } from "../../traits/word.js";
import type { Notes } from "../notes.js";

interface Pattern {
  texts: string[];
  placeholder: "{id}" | "{id:hex}";
}

const SAMPLE_SIZE = 40;

/** Moves the text that most tokens share into templates, and leaves each token only what differs from those. */
export function inferTemplates(tokens: readonly Token[], notes: Notes): CollectionConfig["templates"] {
  const templates: CollectionConfig["templates"] = {};
  for (const field of TEXT_FIELDS) {
    const having = tokens.filter((token) => token.text[field] !== undefined);
    const step = Math.ceil(having.length / SAMPLE_SIZE);
    const sample = having.filter((_, index) => index % step === 0);
    const fits = (pattern: Pattern, { id, text }: Token): boolean => matches(pattern, id, text[field] ?? "");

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

// Piece by piece, so that a long text that differs is not built first.
function matches({ texts, placeholder }: Pattern, id: bigint, text: string): boolean {
  const digits = placeholder === "{id}" ? id.toString() : wordToHex(id).slice(2);
  let position = 0;
  for (const piece of texts.flatMap((part, index) => (index === 0 ? [part] : [digits, part]))) {
    if (!text.startsWith(piece, position)) return false;
    position += piece.length;
  }
  return position === text.length;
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
