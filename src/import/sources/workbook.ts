import { posix } from "node:path";
import { unzipSync } from "fflate";
import { SaxesParser } from "saxes";
import { messageOf, TraitkitError } from "../../common/errors.js";

/** How a spreadsheet shows a number: as a date, as a time of day, times 100, or padded to so many digits. */
export type NumberFormat = "date" | "time" | "percent" | number | undefined;

/** What the sheets of an xlsx file share. */
export interface Workbook {
  file: string;
  sheets: { name: string; isHidden: boolean; xml: () => Buffer }[];
  strings: string[];
  /** By a cell's style. */
  formats: NumberFormat[];
  /** Its dates count from 1904, as old Macs' did, and not from 1900. */
  is1904: boolean;
}

export interface XmlVisitor {
  open?(name: string, attributes: Record<string, string>): void;
  text?(text: string): void;
  close?(name: string): void;
  /** Asked now and then. True ends the walk. */
  isDone?(): boolean;
}

const MAX_PART_BYTES = 1 << 30;
const CHUNK_BYTES = 1 << 16;

/** Opens an xlsx file. A sheet is unpacked only when it is asked for. */
export function openWorkbook(zip: Buffer, file: string): Workbook {
  const part = (path: string): Buffer => unpack(zip, path, file);
  const elements = (path: string, name: string): Record<string, string>[] => {
    const found: Record<string, string>[] = [];
    walkXml(part(path), file, { open: (tag, attributes) => tag === name && found.push(attributes) });
    return found;
  };
  const relations = (owner: string): { id?: string; type: string; path: string }[] =>
    elements(posix.join(posix.dirname(owner), "_rels", `${posix.basename(owner)}.rels`), "Relationship").map(
      ({ Id, Type = "", Target = "" }) => ({
        id: Id,
        type: posix.basename(Type),
        path: posix.resolve("/", posix.dirname(owner), Target).slice(1),
      }),
    );

  const main = relations("").find(({ type }) => type === "officeDocument")?.path ?? "xl/workbook.xml";
  const parts = relations(main);
  const partOfType = (type: string): Buffer => part(parts.find((relation) => relation.type === type)?.path ?? "");
  const sheets = (main.endsWith(".xml") ? elements(main, "sheet") : []).flatMap((sheet) => {
    const id = Object.entries(sheet).find(([key]) => key.endsWith(":id"))?.[1];
    const path = parts.find((relation) => relation.id === id && relation.type === "worksheet")?.path;
    const isHidden = (sheet.state ?? "visible") !== "visible";
    return path === undefined ? [] : [{ name: sheet.name ?? "", isHidden, xml: () => part(path) }];
  });
  if (sheets.length === 0) throw new TraitkitError(`${file} is not an xlsx workbook. Save it as xlsx or as CSV.`);
  return {
    file,
    sheets,
    strings: stringsIn(partOfType("sharedStrings"), file),
    formats: formatsIn(partOfType("styles"), file),
    is1904: elements(main, "workbookPr").some(({ date1904 }) => date1904 === "1" || date1904 === "true"),
  };
}

/** Walks an XML part, naming elements without their prefix. The pronunciation guides of Japanese text are left out. */
export function walkXml(xml: Buffer, file: string, visitor: XmlVisitor): void {
  if (xml.length === 0) return;
  const local = (name: string): string => name.slice(name.indexOf(":") + 1);
  const parser = new SaxesParser({ position: false, xmlns: false as const });
  let isGuide = false;
  parser.on("opentag", ({ name, attributes }) => {
    isGuide ||= local(name) === "rPh";
    if (!isGuide) visitor.open?.(local(name), attributes);
  });
  parser.on("closetag", ({ name }) => {
    if (!isGuide) visitor.close?.(local(name));
    isGuide &&= local(name) !== "rPh";
  });
  parser.on("text", (text) => visitor.text?.(text));
  parser.on("cdata", (text) => visitor.text?.(text));
  parser.on("error", (error) => {
    throw damaged(file, error);
  });

  const decoder = new TextDecoder();
  for (let start = 0; start < xml.length; start += CHUNK_BYTES) {
    if (visitor.isDone?.() === true) return;
    parser.write(decoder.decode(xml.subarray(start, start + CHUNK_BYTES), { stream: true }));
  }
  parser.close();
}

/** Text in which the characters that XML cannot hold are restored from their `_x000D_` form. */
export function unescaped(text: string): string {
  return text.replace(/_x([0-9a-f]{4})_/gi, (_, code: string) => String.fromCharCode(parseInt(code, 16)));
}

function unpack(zip: Buffer, path: string, file: string): Buffer {
  try {
    const [bytes = new Uint8Array()] = Object.values(
      unzipSync(zip, {
        filter: ({ name, originalSize }) => {
          if (name.replaceAll("\\", "/").toLowerCase() !== path.toLowerCase()) return false;
          if (originalSize <= MAX_PART_BYTES) return true;
          throw new TraitkitError(`${file} unpacks to more than 1 GB, which is the limit. Save the sheet as CSV.`);
        },
      }),
    );
    return Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
  } catch (error) {
    throw error instanceof TraitkitError ? error : damaged(file, error);
  }
}

function damaged(file: string, error: unknown): TraitkitError {
  return new TraitkitError(`${file} is damaged (${messageOf(error)}). Open it in a spreadsheet, and save it again.`);
}

function stringsIn(xml: Buffer, file: string): string[] {
  const strings: string[] = [];
  let [current, isText] = ["", false];
  walkXml(xml, file, {
    open: (name) => (isText = name === "t"),
    text: (text) => isText && (current += text),
    close(name) {
      isText = false;
      if (name !== "si") return;
      strings.push(unescaped(current));
      current = "";
    },
  });
  return strings;
}

function formatsIn(xml: Buffer, file: string): NumberFormat[] {
  const codes = new Map<number, string>();
  const formats: NumberFormat[] = [];
  let section = "";
  walkXml(xml, file, {
    open(name, { numFmtId, formatCode = "" }) {
      if (["numFmts", "cellStyleXfs", "cellXfs", "dxfs"].includes(name)) section = name;
      const id = Number(numFmtId);
      if (name === "numFmt" && section === "numFmts") codes.set(id, formatCode);
      if (name === "xf" && section === "cellXfs") formats.push(formatOf(codes.get(id) ?? builtInCode(id)));
    },
  });
  return formats;
}

// The formats that a workbook refers to by number alone, as far as their kind matters.
function builtInCode(id: number): string {
  const within = (...ranges: [number, number][]): boolean => ranges.some(([low, high]) => id >= low && id <= high);
  if (within([14, 17], [22, 22], [27, 31], [36, 36], [50, 58])) return "yyyy";
  return within([18, 21], [32, 35], [45, 47]) ? "h" : within([9, 10]) ? "%" : "";
}

function formatOf(code: string): NumberFormat {
  const bare = code.replace(/"[^"]*"|[\\_*].|\[(?![hms]+\])[^\]]*\]/gi, "");
  if (/[dy]|mmm/i.test(bare)) return "date";
  if (/[hs]/i.test(bare) && !/general|standard/i.test(bare)) return "time";
  return bare.includes("%") ? "percent" : /^00+$/.test(bare) ? bare.length : undefined;
}
