import { readdir, readFile } from "node:fs/promises";
import { mediaTypeOf } from "../export/media.js";
import { replyOf, type Reply } from "./http-replies.js";

// The compiler does not copy these files, so dist/server reads them from src/server too.
const FOLDER = new URL("../../src/server/gallery/", import.meta.url);

// A picture is always asked of this server, which sends the browser on only for one of the collection's own links.
const POLICY = [
  "default-src 'none'",
  "script-src 'self'",
  "style-src 'self'",
  "connect-src 'self'",
  "img-src 'self' https: http:",
  "base-uri 'none'",
  "form-action 'none'",
  "frame-ancestors 'none'",
  "require-trusted-types-for 'script'",
].join("; ");

/** The gallery's files, by name. */
export async function readGalleryFiles(): Promise<Map<string, Reply>> {
  const galleryFiles = new Map<string, Reply>();
  for (const name of await readdir(FOLDER)) {
    const headers = {
      "content-type": `${mediaTypeOf(name)}; charset=utf-8`,
      "content-security-policy": POLICY,
      "referrer-policy": "no-referrer",
    };
    galleryFiles.set(name, replyOf(await readFile(new URL(name, FOLDER), "utf8"), "revalidate", headers));
  }
  return galleryFiles;
}
