import { join } from "node:path";
import { expect } from "chai";
import { TraitkitError } from "../../src/common/errors.js";
import { writeAtomically } from "../../src/common/files.js";
import { failureOf, scratchDir, snapshot } from "../support/formats.js";

describe("writeAtomically", () => {
  it("writes pieces in order, into a folder that it makes", async () => {
    const dir = scratchDir();
    const pieces = ["a".repeat(1 << 20), "b", "c".repeat(1 << 20), "d"];
    await writeAtomically(join(dir, "in", "file"), pieces);
    expect(snapshot(join(dir, "in"))).to.deep.equal({ file: pieces.join("") });
  });

  it("leaves the old content, and no draft, when it fails halfway", async () => {
    const dir = scratchDir();
    await writeAtomically(join(dir, "file"), "old");
    function* pieces() {
      yield "x".repeat(1 << 21);
      throw new TraitkitError("stop");
    }
    expect(await failureOf(writeAtomically(join(dir, "file"), pieces()))).to.equal("stop");
    expect(snapshot(dir)).to.deep.equal({ file: "old" });
  });
});
