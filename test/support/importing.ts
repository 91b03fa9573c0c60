import { join } from "node:path";
import { zipSync } from "fflate";
import { metadataRenderer } from "../../src/collection/metadata.js";
import { parseJson, stringifyJson } from "../../src/common/json.js";
import { importCollection, type ImportOptions } from "../../src/import/index.js";
import { parseDocument } from "../../src/traits/document.js";
import { failureOf, putFiles, scratchDir } from "./formats.js";

/** By path. What is not text or bytes is written as JSON. */
export type Files = Record<string, unknown>;

/** Writes the files into a new folder, and gives the path of the only file, or else of the folder. */
export function sourceOf(files: Files): string {
  const dir = scratchDir();
  const entries = Object.entries(files).map(([name, content]) => {
    const isRaw = typeof content === "string" || content instanceof Uint8Array;
    return [name, isRaw ? content : stringifyJson(content, 2)] as const;
  });
  putFiles(dir, Object.fromEntries(entries));
  return entries.length === 1 ? join(dir, entries[0]![0]) : dir;
}

/** A value as plain JSON, for comparing. */
export function plain(value: unknown) {
  return JSON.parse(stringifyJson(value));
}

/** Imports the files, and gives the result in forms that are easy to compare. */
export function imported(files: Files, options: ImportOptions = {}) {
  return importedFrom(sourceOf(files), options);
}

/** The path of a file or folder in test/import/inputs. */
export function inputAt(name: string): string {
  return join(import.meta.dirname, "../import/inputs", name);
}

export async function importedFrom(path: string, options: ImportOptions = {}) {
  const { collection, report } = await importCollection(path, options);
  return {
    collection,
    report,
    notes: report.notes.join("\n"),
    warnings: report.warnings.map(({ message }) => message).join("\n"),
    ids: collection.tokens.map(({ id }) => id),
    values: plain(collection.tokens.map(({ traits }) => traits)),
    extras: plain(collection.tokens.map(({ extra }) => extra)),
    document: plain(collection.document.json.traits),
    types: Object.fromEntries(report.traits.map(({ name, type }) => [name, type])),
    rendered: plain(collection.tokens.map(metadataRenderer(collection))),
  };
}

/** The message with which the import of these files fails. */
export function refusalOf(files: Files, options: ImportOptions = {}): Promise<string> {
  return failureOf(importCollection(sourceOf(files), options));
}

/** The traits of a document that has these entries. */
export function traitsOf(entries: object) {
  return parseDocument(parseJson(stringifyJson({ traits: entries }))).traits;
}

export function traitOf(entry: object, name = "Trait") {
  return traitsOf({ [name]: entry })[0]!;
}

/** A cell's text, number or boolean; or `{ xml }`, what follows the reference in its `<c>` tag. */
export type SheetCell = string | number | boolean | { xml: string } | undefined;

export interface SheetParts {
  rows: SheetCell[][];
  hidden?: boolean;
  merged?: string[];
}

/** The styles that `workbookOf` defines. */
export const STYLE = { date: 1, dateTime: 2, time: 3, percent: 4, padded: 5, money: 6 };

const RELATIONS = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";

/** An xlsx file, laid out as Excel lays one out. */
export function workbookOf(sheets: Record<string, SheetParts>, is1904 = false): Uint8Array {
  const strings: string[] = [];
  const cellXml = (cell: SheetCell, reference: string): string => {
    if (cell === undefined) return "";
    if (typeof cell === "object") return `<c r="${reference}" ${cell.xml}</c>`;
    const type = typeof cell === "string" ? "s" : typeof cell === "boolean" ? "b" : "n";
    return `<c r="${reference}" t="${type}"><v>${typeof cell === "string" ? strings.push(cell) - 1 : Number(cell)}</v></c>`;
  };
  const relations = (targets: string[][]): string =>
    `<Relationships>${targets.map(([type, path], index) => `<Relationship Id="r${index}" Type="${RELATIONS}/${type}" Target="${path}"/>`).join("")}</Relationships>`;

  const parts: Record<string, string> = { "_rels/.rels": relations([["officeDocument", "xl/workbook.xml"]]) };
  const names = Object.entries(sheets).map(([name, { rows, hidden, merged = [] }], index) => {
    const data = rows.map(
      (cells, row) =>
        `<row r="${row + 1}">${cells.map((cell, column) => cellXml(cell, `${String.fromCharCode(65 + column)}${row + 1}`)).join("")}</row>`,
    );
    const merges = merged.map((range) => `<mergeCell ref="${range}"/>`).join("");
    parts[`xl/worksheets/sheet${index}.xml`] =
      `<worksheet><sheetData>${data.join("")}</sheetData><mergeCells>${merges}</mergeCells></worksheet>`;
    return `<sheet name="${name}" r:id="r${index}"${hidden ? ' state="hidden"' : ""}/>`;
  });
  parts["xl/workbook.xml"] =
    `<workbook xmlns:r="${RELATIONS}"><workbookPr date1904="${Number(is1904)}"/><sheets>${names.join("")}</sheets></workbook>`;
  parts["xl/_rels/workbook.xml.rels"] = relations([
    ...names.map((_, index) => ["worksheet", `worksheets/sheet${index}.xml`]),
    ["sharedStrings", "/xl/sharedStrings.xml"],
    ["styles", "styles.xml"],
  ]);
  parts["xl/sharedStrings.xml"] =
    `<sst>${strings.map((text) => `<si><t>${text.replaceAll("&", "&amp;")}</t></si>`).join("")}</sst>`;
  parts["xl/styles.xml"] =
    '<styleSheet><numFmts><numFmt numFmtId="164" formatCode="dd/mm/yyyy\\ hh:mm"/><numFmt numFmtId="165" formatCode="00000"/>' +
    '<numFmt numFmtId="166" formatCode="[Red]0.00&quot; dollars&quot;"/></numFmts><cellStyleXfs><xf numFmtId="14"/></cellStyleXfs>' +
    `<cellXfs>${[0, 14, 164, 21, 9, 165, 166].map((id) => `<xf numFmtId="${id}"/>`).join("")}</cellXfs></styleSheet>`;
  return zipSync(Object.fromEntries(Object.entries(parts).map(([path, xml]) => [path, Buffer.from(xml)])));
}
