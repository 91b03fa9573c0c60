import { lookup } from "mrmime";

/** The media type that a link states (a data URI) or suggests (its extension). */
export function mediaTypeOf(link: string): string | undefined {
  const stated = /^data:([\w.+-]+\/[\w.+-]+)/i.exec(link)?.[1];
  if (stated !== undefined) return stated.toLowerCase();
  const extension = /\.(\w+)$/.exec(link.replace(/[?#].*/s, ""))?.[1]?.toLowerCase() ?? "";
  const type: unknown = extension === "m3u8" ? "application/vnd.apple.mpegurl" : lookup(extension);
  // The table is a plain object, so an extension such as "constructor" finds a function.
  return typeof type === "string" ? type : undefined;
}
