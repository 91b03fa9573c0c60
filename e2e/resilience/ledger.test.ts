import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect } from "chai";
import { scratchDir } from "../../test/support/formats.js";
import { keyOf } from "../../test/support/node.js";
import { cleanUp, sentIn, setUp, startCli } from "./rig.js";

describe("a command line that signs through a plugin like Ledger's", function () {
  this.timeout(600_000);
  afterEach(cleanUp);

  it("mints every token once when it is killed before signing, before sending and before the reply", async () => {
    const { dir, proxy, nonce, expectWhole } = await setUp({ count: 40 });
    const log = join(scratchDir(), "asked");
    const args = ["nft", "launch", dir, "--max-mints", "10", "--config", join(import.meta.dirname, "ledger.config.ts")];
    const start = (env = {}) =>
      startCli(args, proxy.url, { SEPOLIA_PRIVATE_KEY: "", DEVICE_KEY: keyOf(), DEVICE_LOG: log, ...env });

    const first = await start({ DIE_AT_NONCE: "1" }).ended;
    expect(first.signal, first.stderr).to.equal("SIGKILL");
    for (const when of ["before", "after"] as const) {
      const run = start();
      let mints = 0;
      // The second transaction with ten tokens' owners in it.
      proxy.options[when] = async (request) =>
        sentIn(request)?.data.includes("2".repeat(40)) && ++mints === 2 ? (await run.kill(), "drop") : undefined;
      const { signal, stderr } = await run.ended;
      expect(signal, stderr).to.equal("SIGKILL");
      proxy.options[when] = undefined;
    }
    const { code, stderr } = await start().ended;
    expect(code, stderr).to.equal(0);

    await expectWhole();
    const everyNonce = Array.from({ length: await nonce() }, (_, index) => index);
    expect(readFileSync(log, "utf8").trim().split("\n").map(Number)).to.deep.equal(everyNonce.toSpliced(1, 0, 1));
  });
});
