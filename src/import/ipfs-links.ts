import { LINK_FIELDS } from "../collection/config.js";
import { counted, quote } from "../common/text.js";
import type { Notes } from "./notes.js";

const FIELDS = [...LINK_FIELDS, "banner_image", "featured_image"];
const CID = "Qm[1-9A-HJ-NP-Za-km-z]{44}|b[a-z2-7]{50,}";
const IN_PATH = new RegExp(`^(?:ipfs://|https?://[^/]+/(?=ipfs/)|ipfs/)+(${CID})([/?#].*)?$`, "s");
const IN_HOST = new RegExp(`^https?://(${CID})\\.ipfs\\.[^/?#]+([/?#].*)?$`, "s");
/** These speak to a gateway. Any other parameter may be read by the page that the link leads to. */
const GATEWAY_PARAMETER = /^(filename|download|pinataGatewayToken)=/;

/** A link through a gateway, or with a doubled `ipfs://`, as a plain `ipfs://` link. Any other stays as it is. */
export function plainIpfsLink(link: string): string {
  const [, cid, rest = ""] = IN_PATH.exec(link) ?? IN_HOST.exec(link) ?? [];
  if (cid === undefined || link.startsWith(`ipfs://${cid}`)) return link;
  const [, path = "", query = "", fragment = ""] = /^([^?#]*)(?:\?([^#]*))?(.*)$/s.exec(rest) ?? [];
  const kept = query.split("&").filter((parameter) => parameter !== "" && !GATEWAY_PARAMETER.test(parameter));
  return `ipfs://${cid}${path === "/" ? "" : path}${kept.length > 0 ? `?${kept.join("&")}` : ""}${fragment}`;
}

/** Converts the links in tokens' text and in the collection's own fields. */
export function convertIpfsLinks(holders: readonly Record<string, unknown>[], notes: Notes): void {
  let [count, example] = [0, ""];
  for (const holder of holders) {
    for (const field of FIELDS) {
      const link = holder[field];
      if (typeof link !== "string") continue;
      const plain = (holder[field] = plainIpfsLink(link));
      if (plain !== link && count++ === 0) example = `, such as ${quote(link)}`;
    }
  }
  notes.add(`Converted ${counted(count, "link")} to ipfs://${example}.`);
}
