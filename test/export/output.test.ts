import { lstatSync, mkdirSync, readdirSync, statSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { expect } from "chai";
import { writeFolder } from "../../src/collection/folder.js";
import { exportCollection, type FormatName } from "../../src/export/index.js";
import { failureOf, listOf, putFiles, sampleCollection, scratchDir, snapshot } from "../support/formats.js";

describe("export: where it writes", () => {
  let dir: string;
  beforeEach(() => (dir = scratchDir()));
  const write = (out: string, format: FormatName, force = false, collection = sampleCollection()) =>
    exportCollection(collection, { format, out: join(dir, out), force });

  async function refusal(work: () => Promise<unknown>): Promise<string> {
    const before = snapshot(dir);
    const message = await failureOf(work());
    expect(snapshot(dir)).to.deep.equal(before);
    return message;
  }

  it("fills a new or an empty folder, which others may read", async () => {
    mkdirSync(join(dir, "empty"));
    const { mode } = statSync(join(dir, "empty"));
    expect(await write("empty", "opensea")).to.include({ tokens: 3, files: 5 });
    await write("a/b", "opensea");
    expect(snapshot(join(dir, "a/b"))).to.deep.equal(snapshot(join(dir, "empty")));
    expect(statSync(join(dir, "empty")).mode).to.equal(mode);
    expect(readdirSync(dir)).to.deep.equal(["a", "empty"]);
  });

  it("replaces an earlier export only when forced, and leaves none of its files", async () => {
    await write("out", "opensea");
    expect(await refusal(() => write("out", "imx"))).to.include("is not empty");
    await write("out", "imx", true);
    expect(readdirSync(join(dir, "out"))).to.deep.equal(["0", "26", "27", "metadata-schema.json"]);
  });

  it("writes through a symbolic link, and keeps the link", async () => {
    mkdirSync(join(dir, "real"));
    symlinkSync(join(dir, "real"), join(dir, "link"));
    await write("link", "imx");
    expect(lstatSync(join(dir, "link")).isSymbolicLink()).to.equal(true);
    expect(readdirSync(join(dir, "real"))).to.include("26");
  });

  it("deletes nothing that an export could not have written, even when forced", async () => {
    putFiles(dir, { "art/1.png": "png", "nested/json/1.json": "{}", "site/package.json": "{}", file: "text" });
    await writeFolder(join(dir, "heroes"), sampleCollection());
    for (const out of ["art", "nested", "site", "heroes"]) {
      expect(await refusal(() => write(out, "opensea", true))).to.include("is no part of an export");
    }
    expect(await refusal(() => write("file", "opensea", true))).to.include("is a file");
  });

  it("keeps the earlier export when a later token fails", async () => {
    await write("out", "opensea");
    const tokens = [{ id: 1 }, { id: 2, traits: { Motto: "a/b" } }];
    const broken = sampleCollection({ config: { metadata: { uri: "ar://x/{id}{trait:Motto}" } }, tokens });
    expect(await refusal(() => write("out", "opensea", true, broken))).to.include("token 2");
    expect(await refusal(() => write("new/out", "opensea", true, broken))).to.include("token 2");
  });

  it("writes a named CSV file among other files, and replaces it only when forced", async () => {
    putFiles(dir, { "notes.md": "mine" });
    await write("heroes.csv", "csv");
    expect(readdirSync(dir)).to.deep.equal(["heroes.csv", "notes.md", "traits.json"]);
    const other = sampleCollection({ tokens: [{ id: 9 }] });
    expect(await refusal(() => write("heroes.csv", "csv", false, other))).to.include("heroes.csv exists");
    await write("heroes.csv", "csv", true, other);
    expect(snapshot(dir)["heroes.csv"]).to.include("Hero #9");
  });

  it("writes a CSV file into its own collection's folder, and never over another's traits.json", async () => {
    await writeFolder(dir, sampleCollection());
    await write("own.csv", "csv");
    const other = sampleCollection({ traits: { Hat: listOf(["Cap"]) }, tokens: [{ id: 1 }] });
    expect(await refusal(() => write("other.csv", "csv", true, other))).to.include("is a collection's own");
  });
});
