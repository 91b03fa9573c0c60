import type { Json, JsonObject } from "../../common/json.js";
import type { Aside } from "../entry.js";
import { membersOf, OPEN_OBJECT, type JsonFile, type Span } from "../sources/json-spans.js";
import { setAside } from "./set-aside.js";

const POLICY = /^(0x)?[0-9a-f]{56}$|^<?policy/i;
const MAX_TEXT_BYTES = 64;

/** The assets of Cardano's CIP-25, `{"721": {policy: {asset name: token}}}`, if `members` are its top level. */
export function cip25Assets(file: JsonFile, members: readonly Span[]): Span[] | undefined {
  const inside = ({ start }: Span): Span[] => (file.bytes[start] === OPEN_OBJECT ? membersOf(file, start).members : []);
  const label = members.find(({ key }) => key === "721");
  const level = label === undefined ? members : inside(label);
  const policies = level.filter(({ key }) => key !== "version");
  if (policies.length === 0 || !policies.every(({ key = "" }) => POLICY.test(key))) return undefined;
  const assets = policies.flatMap(inside);
  if (assets.length === 0 || assets.some(({ start }) => file.bytes[start] !== OPEN_OBJECT)) return undefined;

  // In version 2 a name is bytes, which JSON writes in hex: "4d6f746831" is Moth1, and not token 746831.
  const version = level.find(({ key }) => key === "version");
  const isV2 = version !== undefined && /^"?2/.test(file.bytes.toString("latin1", version.start, version.end));
  return assets.map(({ key = "", ...span }) => {
    const [, prefix, hex] = /^(0x)?((?:[0-9a-f]{2})+)$/i.exec(key) ?? [];
    const name = hex !== undefined && (isV2 || prefix !== undefined) ? Buffer.from(hex, "hex").toString() : key;
    return { ...span, key: /[\p{Cc}\ufffd]/u.test(name) ? key : name };
  });
}

/** A CIP-25 token. Cardano holds no text over 64 bytes, so a longer one is a list of pieces. */
export function fromCip25(json: JsonObject, aside: Aside): JsonObject {
  const hasFiles = Array.isArray(json.files) && json.files.some((file) => Object.hasOwn(Object(file), "mediaType"));
  const hasType = typeof json.mediaType === "string" && json.mediaType.includes("/");
  if (!hasType && !hasFiles && !isPieces(json.image) && !isPieces(json.description)) return json;
  const fields = setAside(json, ["mediaType", "files"], aside);
  for (const name of ["name", "image", "description"]) {
    const value = fields[name];
    if (isPieces(value)) fields[name] = value.join("");
  }
  return fields;
}

// A list of whole links is several pictures, and not one link.
function isPieces(value: Json | undefined): value is string[] {
  const isPiece = (piece: Json, index: number): boolean =>
    typeof piece === "string" &&
    (index === 0 || (Buffer.byteLength(piece) <= MAX_TEXT_BYTES && !/^\w+:\/\//.test(piece)));
  if (!Array.isArray(value) || value.length === 0 || !value.every(isPiece)) return false;
  return value.filter((piece) => /\.(png|jpe?g|gif|svg|webp)$/i.test(String(piece))).length < 2;
}
