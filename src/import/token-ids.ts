import { parseUint } from "../collection/token.js";
import { TraitkitError } from "../common/errors.js";
import { listed, quote } from "../common/text.js";
import { MAX_WORD } from "../traits/word.js";
import { keepExtra, type Entry, type IdClaim, type Reading } from "./entry.js";
import { fold, wholeDigits } from "./field-roles.js";

/** The id that a key or a cell spells: `7`, `#7`, `0x07` or 64 hex digits. */
export function idIn(text: string): bigint | undefined {
  const digits = /^(?=.*[a-f]|0)[0-9a-f]{64}$/i.test(text) ? `0x${text}` : wholeDigits(text.replace(/^#\s*/, ""));
  if (!/^(\d{1,78}|0x[0-9a-f]{1,64})$/i.test(digits)) return undefined;
  const id = BigInt(digits);
  return id <= MAX_WORD ? id : undefined;
}

/** The number at the end of a name such as `Moth #7` or `moth-7.png`. */
export function trailingNumber(text: string): bigint | undefined {
  return idIn(/[^\d.,+-]-?(\d+)(?:\.[a-z]\w*|\W*)$/i.exec(text)?.[1] ?? "");
}

/** The id of the entry at `position` in its source. Refuses to choose between ids that disagree. */
export function idOf(entry: Entry, position: number, { options, names, formerId }: Reading): bigint {
  if (options.firstId !== undefined) return parseUint(String(options.firstId + BigInt(position)));
  if (options.id !== undefined) return chosenId(entry, options.id);
  if (formerId !== undefined && claimOf(entry, formerId) !== undefined) return chosenId(entry, formerId);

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
  const byName =
    trailingNumber(entry.text.name ?? "") === undefined ? "" : "take the number in each name with --id name, ";
  throw new TraitkitError(
    `there is no token id among ${listed([...names.values()].map(quote), 20)}. Name the one that holds it with --id, ` +
      `${byName}or number the tokens in their order with --first-id 0 or --first-id 1.`,
  );
}

function claimOf({ ids }: Entry, flag: string): IdClaim | undefined {
  const source = fold(flag.replace(/^file:(hex|decimal)$/, "file"));
  return ids.find((candidate) => fold(candidate.source) === source);
}

function chosenId(entry: Entry, flag: string): bigint {
  const claim = claimOf(entry, flag);
  if (claim === undefined) throw new TraitkitError(`there is no ${quote(flag)} here to take the id from (--id).`);
  const id = idIn(claim.text) ?? trailingNumber(claim.text);
  if (id === undefined) throw invalid(claim);
  return id;
}

function invalid({ source, text }: IdClaim): TraitkitError {
  const advice = /^\d[\d.,]*e\+?\d+$/i.test(text)
    ? "A spreadsheet has rounded it: format the column as text, and enter the ids again"
    : trailingNumber(text) === undefined
      ? "Correct it, name another place with --id, or number the tokens in their order with --first-id 1"
      : `Take the number at its end with --id ${quote(source)}, or number the tokens in their order with --first-id 1`;
  return new TraitkitError(
    `${source} ${quote(text)} is not a token id (a whole number from 0 to 2^256 - 1). ${advice}.`,
  );
}

function described({ source }: IdClaim): string {
  return source === "file" ? "the file's name" : source === "key" ? "the key" : quote(source);
}
