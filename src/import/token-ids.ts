import { parseUint } from "../collection/token.js";
import { TraitkitError } from "../common/errors.js";
import { quote } from "../common/text.js";
import { MAX_WORD } from "../traits/word.js";
import { keepExtra, type Entry, type IdClaim } from "./entry.js";
import { fold, wholeDigits } from "./field-roles.js";
import type { ReadOptions } from "./options.js";

/** The id that a key or a cell spells: `7`, `#7`, `0x07` or 64 hex digits. */
export function idIn(text: string): bigint | undefined {
  const digits = /^(?=.*[a-f]|0)[0-9a-f]{64}$/i.test(text) ? `0x${text}` : wholeDigits(text.replace(/^#\s*/, ""));
  if (!/^(\d{1,78}|0x[0-9a-f]{1,64})$/i.test(digits)) return undefined;
  const id = BigInt(digits);
  return id <= MAX_WORD ? id : undefined;
}

/** The id of the entry at `position` in its source. Refuses to choose between ids that disagree. */
export function idOf(entry: Entry, position: number, options: ReadOptions): bigint {
  if (options.firstId !== undefined) return parseUint(String(options.firstId + BigInt(position)));
  if (options.id !== undefined) return chosenId(entry, options.id);

  let first: [IdClaim, bigint] | undefined;
  for (const claim of entry.ids) {
    const id = idIn(claim.text);
    if (id === undefined) {
      if (claim.text !== "" && entry.extra?.[claim.source] === undefined) keepExtra(entry, claim.source, claim.text);
    } else if (first === undefined) first = [claim, id];
    else if (first[1] !== id) {
      throw new TraitkitError(
        `${described(first[0])} says that the id is ${first[1]}, and ${described(claim)} says ${id}. ` +
          `Choose with --id ${quote(first[0].source)} or --id ${quote(claim.source)}.`,
      );
    }
  }
  if (first !== undefined) return first[1];
  if (entry.ids[0] !== undefined) throw invalid(entry.ids[0]);
  if (position > 0) throw new TraitkitError("this token has no id. Give it one, or remove it.");
  throw new TraitkitError(
    "there is no token id. Name the column or field that holds it with --id (--id name takes the number at the end " +
      "of each name), or number the tokens in the order of the file with --first-id 0 or --first-id 1.",
  );
}

function chosenId({ ids }: Entry, flag: string): bigint {
  const source = fold(flag.replace(/^file:(hex|decimal)$/, "file"));
  const claim = ids.find((candidate) => fold(candidate.source) === source);
  if (claim === undefined) throw new TraitkitError(`there is no ${quote(flag)} here to take the id from (--id).`);
  const id = idIn(claim.text) ?? idIn(/[^\d.,+-]-?(\d+)(?:\.[a-z]\w*|\W*)$/i.exec(claim.text)?.[1] ?? "");
  if (id === undefined) throw invalid(claim);
  return id;
}

function invalid({ source, text }: IdClaim): TraitkitError {
  const advice = /^\d[\d.,]*e\+?\d+$/i.test(text)
    ? "A spreadsheet has rounded it: format the column as text, and enter the ids again"
    : "Correct it, or take the ids from elsewhere with --id or --first-id";
  return new TraitkitError(
    `${source} ${quote(text)} is not a token id (a whole number from 0 to 2^256 - 1). ${advice}.`,
  );
}

function described({ source }: IdClaim): string {
  return source === "file" ? "the file's name" : source === "key" ? "the key" : quote(source);
}
