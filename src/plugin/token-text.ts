import { isJsonObject, stringifyJson, type Json } from "../common/json.js";
import { grouped, table } from "../common/text.js";

const LONGEST_TEXT = 200;

/** Token JSON for a person to read: its text fields, then its attributes. */
export function tokenText(json: Json): string {
  if (!isJsonObject(json)) return stringifyJson(json);
  const fields = Object.entries(json).flatMap(([field, value]) =>
    typeof value === "string" ? [[field, shortened(value)]] : [],
  );
  const attributes = (Array.isArray(json.attributes) ? json.attributes : []).filter(isJsonObject).map((attribute) => {
    const { trait_type: name = "", value, display_type: displayType, max_value: max } = attribute;
    const date = new Date(Number(value) * 1000);
    const asDate =
      displayType === "date" && !Number.isNaN(date.getTime()) ? ` (${date.toISOString().slice(0, -5)}Z)` : "";
    return [
      `  ${String(name)}`,
      `${shortened(String(value))}${max === undefined ? "" : ` of ${String(max)}`}${asDate}`,
    ];
  });
  return table([...fields, ...attributes]);
}

function shortened(text: string): string {
  const line = text.replaceAll("\n", " ");
  const keep = text.startsWith("data:") ? 40 : LONGEST_TEXT;
  return line.length <= keep ? line : `${line.slice(0, keep)}... (${grouped(Buffer.byteLength(text))} bytes)`;
}
