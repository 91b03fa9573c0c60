import { existsSync } from "node:fs";
import { readdir, readFile } from "node:fs/promises";
import { fileURLToPath } from "node:url";
import { TraitkitError } from "../common/errors.js";
import { mediaTypeOf } from "../export/media.js";
import { replyOf, type Reply } from "./http-replies.js";

// tools/gallery.mjs writes it. It is as far from src/server as from dist/server.
const FOLDER = new URL("../../gallery/dist/", import.meta.url);

export const HOME_PAGE = "browse.html";
export const MINT_PAGE = "mint.html";
const MINT_PARTS = ["mint.js", "mint.css"];
const NEEDED = [HOME_PAGE, "browse.js", "browse.css", MINT_PAGE, ...MINT_PARTS];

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

// A wallet's icon and on-chain art are data URIs. Trusted types would also bind the script that a wallet injects.
const MINT_POLICY = POLICY.replace("img-src", "img-src data:").replace(/; require-trusted.*/, "");

/** The gallery's built files, by name. */
export async function readGalleryFiles(folder = FOLDER): Promise<Map<string, Reply>> {
  const missing = NEEDED.map((name) => new URL(name, folder)).find((file) => !existsSync(file));
  if (missing !== undefined) {
    throw new TraitkitError(
      `the gallery is not built: ${fileURLToPath(missing)} is missing. ` +
        'In a clone of Traitkit, run "node tools/gallery.mjs" or "npm run build". Elsewhere, install traitkit again.',
    );
  }
  const galleryFiles = new Map<string, Reply>();
  for (const name of await readdir(folder)) {
    const headers = {
      "content-type": `${mediaTypeOf(name)}; charset=utf-8`,
      "content-security-policy": name === MINT_PAGE ? MINT_POLICY : POLICY,
      "referrer-policy": "no-referrer",
    };
    galleryFiles.set(name, replyOf(await readFile(new URL(name, folder), "utf8"), "revalidate", headers));
  }
  return galleryFiles;
}

/** The mint page for a host that has only files, and sends no policy of its own. */
export async function readStaticMintPage(): Promise<Map<string, string>> {
  const built = await readGalleryFiles();
  const textOf = (name: string): string => String(built.get(name)?.body);
  // With no API at hand, the page fetches hosted JSON itself. A meta element cannot forbid frames.
  const policy = MINT_POLICY.replace("connect-src", "connect-src https: http:").replace(/; frame-ancestors[^;]*/, "");
  const html = textOf(MINT_PAGE)
    .replaceAll('="mint/', '="')
    .replace("<title>", `<meta http-equiv="content-security-policy" content="${policy}" />\n    <title>`);
  return new Map([["index.html", html], ...MINT_PARTS.map((name) => [name, textOf(name)] as const)]);
}
