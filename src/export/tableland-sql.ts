/** Tableland's limit on a text literal, in UTF-8 bytes after escaping. */
export const MAX_LITERAL_BYTES = 1024;

export type Cell = string | number | undefined;

export interface Table {
  name: string;
  /** The first `keyLength` of them are the primary key, which is short. */
  columns: readonly string[];
  keyLength: number;
}

/** Text as SQL expressions that are each within the limit, and give the text when joined by `||`. */
export function textPieces(text: string): string[] {
  const escaped = text.replaceAll("'", "''");
  if (Buffer.byteLength(escaped) <= MAX_LITERAL_BYTES && !text.includes("\0")) return [`'${escaped}'`];

  const pieces: string[] = [];
  let [piece, bytes] = ["", 0];
  for (const [character] of escaped.matchAll(/''|./gsu)) {
    const size = Buffer.byteLength(character);
    if (character === "\0" || bytes + size > MAX_LITERAL_BYTES) {
      pieces.push(`'${piece}'`);
      [piece, bytes] = ["", 0];
    }
    if (character === "\0") pieces.push("char(0)");
    else [piece, bytes] = [piece + character, bytes + size];
  }
  return [...pieces, `'${piece}'`];
}

/** SQLite refuses an expression more than 1,000 deep, and each `||` is a level. */
const MAX_PIECES = 100;

/**
 * The statements that insert `rows`, none longer than `maxBytes`. A row too long for that is inserted with the start
 * of its texts, and the statements that follow append the rest.
 */
export function* insertStatements(table: Table, rows: Iterable<Cell[]>, maxBytes: number): Iterable<string> {
  const start = `INSERT INTO ${table.name} (${table.columns.join(",")}) VALUES\n`;
  const room = maxBytes - Buffer.byteLength(start);
  let tuples: string[] = [];
  let bytes = 0;

  for (const row of rows) {
    const cells = row.map((cell) => (typeof cell === "string" ? textPieces(cell) : [String(cell ?? "NULL")]));
    const whole = `(${cells.map((pieces) => pieces.join("||")).join(",")})`;
    const fits = Buffer.byteLength(whole) < room && cells.every(({ length }) => length <= MAX_PIECES);
    const tuple = fits ? whole : `(${cells.map(([first]) => first).join(",")})`;
    const size = Buffer.byteLength(tuple) + ",\n".length;

    if (tuples.length > 0 && bytes + size > room) {
      yield start + tuples.join(",\n");
      [tuples, bytes] = [[], 0];
    }
    tuples.push(tuple);
    bytes += size;
    if (fits) continue;
    yield start + tuples.join(",\n");
    [tuples, bytes] = [[], 0];
    yield* appendStatements(table, cells, maxBytes);
  }
  if (tuples.length > 0) yield start + tuples.join(",\n");
}

function* appendStatements({ name, columns, keyLength }: Table, cells: string[][], maxBytes: number): Iterable<string> {
  const key = columns.slice(0, keyLength).map((column, index) => `${column}=${cells[index]?.[0]}`);
  for (const [index, column] of columns.entries()) {
    const statement = (pieces: string[]): string =>
      `UPDATE ${name} SET ${column}=${[column, ...pieces].join("||")} WHERE ${key.join(" AND ")}`;
    const step = Math.floor((maxBytes - statement([]).length) / (MAX_LITERAL_BYTES + "||''".length));
    const pieces = cells[index] ?? [];
    for (let from = 1; from < pieces.length; from += step) yield statement(pieces.slice(from, from + step));
  }
}
