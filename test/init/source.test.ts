import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { expect } from "chai";
import { givenSource, sourceOf } from "../../src/init/source.js";

describe("the source by which a new project depends on Traitkit", () => {
  let scratch: string;
  beforeEach(() => (scratch = mkdtempSync(join(tmpdir(), "traitkit-source-"))));
  afterEach(() => rmSync(scratch, { recursive: true }));

  function found(manifest: object, locked?: object, inside = "node_modules/traitkit"): string {
    const host = join(scratch, "a", "host");
    mkdirSync(join(host, inside), { recursive: true });
    writeFileSync(join(host, "package.json"), JSON.stringify(manifest));
    const lock = JSON.stringify({ packages: { "node_modules/traitkit": locked } });
    if (locked !== undefined) writeFileSync(join(host, "node_modules/.package-lock.json"), lock);
    return sourceOf(join(host, inside), join(scratch, "new"));
  }

  for (const spec of ["^0.1.0", "github:team/traitkit#v1", "git+file:///srv/traitkit", "npm:@team/fork@1"]) {
    it(`stays ${spec}`, () => expect(found({ dependencies: { traitkit: spec } })).to.equal(spec));
  }

  it("is the same tarball, seen from the new folder", () => {
    expect(found({ devDependencies: { traitkit: "file:../my kit.tgz" } })).to.equal("file:../a/my kit.tgz");
    expect(found({ dependencies: { traitkit: `file:${scratch}/kit.tgz` } })).to.equal("file:../kit.tgz");
  });

  it("is the folder itself for a checkout or a link to one", () => {
    expect(sourceOf(join(scratch, "traitkit/"), join(scratch, "new"))).to.equal("file:../traitkit");
  });

  it("is found from inside a nested store", () => {
    const inside = "node_modules/.pnpm/traitkit@0.1.0/node_modules/traitkit";
    expect(found({ dependencies: { traitkit: "0.1.0" } }, undefined, inside)).to.equal("0.1.0");
  });

  it("is what npm recorded, after an install that saved nothing", () => {
    expect(found({}, { version: "0.1.0", resolved: "file:kit.tgz" })).to.equal("file:../a/host/kit.tgz");
    const resolved = "https://registry.example/traitkit/-/traitkit-0.1.0.tgz";
    expect(found({}, { version: "0.1.0", resolved })).to.equal("^0.1.0");
  });

  it("is asked for, not guessed, when there is no record", () => {
    expect(() => found({})).to.throw("Say it with --from");
  });

  it("can be given, and a path must then exist", () => {
    expect(givenSource("github:team/traitkit", scratch)).to.equal("github:team/traitkit");
    expect(givenSource(scratch, join(scratch, "new"))).to.equal("file:..");
    expect(() => givenSource("missing.tgz", scratch)).to.throw('there is no file or folder "missing.tgz"');
    expect(() => givenSource("", scratch)).to.throw("--from needs");
  });
});
