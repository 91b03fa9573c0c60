import { cpSync, rmSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { expect } from "chai";
import { HOME_PAGE, readGalleryFiles } from "../../src/server/gallery-files.js";
import { scratchDir } from "../support/formats.js";

const HOW_TO_BUILD = /the gallery is not built: .* is missing.*node tools\/gallery\.mjs/;

describe("the gallery's built files", () => {
  it("hold every script and style sheet that the page links to, under the policy", async () => {
    const files = await readGalleryFiles();
    const links = [...String(files.get(HOME_PAGE)!.body).matchAll(/"gallery\/(.+?)"/g)];
    const linked = links.map(([, name]) => files.get(name!)?.headers["content-type"]);
    expect(linked).to.have.members(["text/css; charset=utf-8", "text/javascript; charset=utf-8"]);
    for (const { headers } of files.values()) {
      expect(headers["content-security-policy"]).to.include("default-src 'none'; script-src 'self'; style-src 'self'");
    }
  });

  it("are asked for, with the command that builds them, when there are none", async () => {
    await expect(readGalleryFiles(pathToFileURL(join(scratchDir(), "dist/")))).to.be.rejectedWith(HOW_TO_BUILD);
  });

  it("are asked for when only the script is missing", async () => {
    const dir = scratchDir();
    cpSync("gallery/dist", dir, { recursive: true });
    rmSync(join(dir, "browse.js"));
    await expect(readGalleryFiles(pathToFileURL(`${dir}/`))).to.be.rejectedWith(HOW_TO_BUILD);
  });
});
