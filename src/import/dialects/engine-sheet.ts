import type { Row } from "../sources/table-row.js";

const TYPE =
  /^(u?int(eger|\d*)|long|short|byte|float\d*|double|decimal|num(ber)?|f?str(ing)?|f?text|fname|bool(ean)?|enum\b.*|date(time)?|json|vector\d|(list|array|map)\W.*)(\[\])*[?!]?([#&(].*)?$/i;
// "Number", "Text" and "Date" are also the names of ordinary columns.
const PROGRAMMERS_TYPE = /^(u?int|float|f?str|bool)/i;
const NUMBER_TYPE = /^(u?int(eger|\d*)|long|short|byte|float\d*|double|decimal|number)$/i;
const MAX_HEAD_ROWS = 8;

/** The top of a game engine's sheet: in any order, a row of names, one of types, and captions or export marks. */
export interface EngineHead {
  /** Those that may name the columns, the likeliest first. */
  names: Row[];
  /** The number of its last row. */
  last: number;
}

function textsOf({ cells }: Row): string[] {
  return cells.map((cell) => String(cell).trim());
}

/** Whether a row is marked as no data, as Luban marks `##var`, `##type` and comments. */
export function isMarked({ cells }: Row): boolean {
  return typeof cells[0] === "string" && /^##(?!#)/.test(cells[0]);
}

function isTypeRow(row: Row): boolean {
  const types = textsOf(row).filter((text) => text !== "");
  const known = types.filter((text) => TYPE.test(text));
  // A game has types of its own, such as an enum's name.
  const isTypes = known.length >= 2 && known.length > types.length / 2 && !types.some((text) => /^\d+$/.test(text));
  return types[0] === "##type" || (isTypes && known.some((text) => PROGRAMMERS_TYPE.test(text)));
}

/** The rows at the top of a table that describe its columns, if one of them gives their types. */
export function engineHead(head: readonly Row[]): EngineHead | undefined {
  const top = head.filter((row) => textsOf(row).some((text) => text !== "")).slice(0, MAX_HEAD_ROWS);
  const types = top.find(isTypeRow);
  if (types === undefined) return undefined;
  const numeric = textsOf(types).flatMap((text, column) => (NUMBER_TYPE.test(text) ? [column] : []));
  // Data has a number, or nothing, in a column of numbers. A name or a caption has words.
  const isWords = (row: Row): boolean => {
    const texts = numeric.map((column) => textsOf(row)[column] ?? "");
    return texts.some((text) => text !== "") && !texts.some((text) => /^[-+#]?\d/.test(text));
  };
  const above = top.filter((row) => row.number < types.number);
  if (above.some((row) => !isMarked(row) && textsOf(row).some((text) => /^\d+$/.test(text)))) return undefined;
  const below = top.filter((row) => row.number > types.number);
  const data = below.findIndex((row, index) => !isMarked(row) && !isWords(row) && (index > 0 || above.length > 0));
  const rows = [...above, ...(data === -1 ? below : below.slice(0, data))];
  const rank = (row: Row): number =>
    textsOf(row)[0] === "##var" ? Infinity : new Set(textsOf(row).filter((text) => /^[a-z_][\w.]*$/i.test(text))).size;
  const last = Math.max(types.number, rows.at(-1)?.number ?? 0);
  return rows.length === 0 ? undefined : { names: rows.toSorted((a, b) => rank(b) - rank(a)), last };
}
