import { expect } from "chai";
import hre from "hardhat";
import plugin from "../../src/plugin/index.js";
import { serving } from "./chain.js";
import { jsonAt, leftBy, RELEASES } from "./releases.js";
import { commandSurface } from "./surface/commands.js";
import { contractSurface } from "./surface/contracts.js";
import { librarySurface } from "./surface/library.js";
import { routeSurface } from "./surface/routes.js";
import { missingFrom, type Surface } from "./surface/snapshot.js";

const { root } = hre.config.paths;

/** Today's side is read from the sources, so that a stale dist/ hides nothing. */
const sourceOf = (built: string) => built.replace("dist/", "src/").replace(/\.(d\.ts|js)$/, ".ts");

for (const { commit, fixtures } of RELEASES) {
  describe(`the surface of ${commit}`, () => {
    function expectKept(part: string, today: Surface) {
      const released = jsonAt(fixtures, "surface", `${part}.json`);
      expect(released).to.not.be.empty;
      const missing = missingFrom(today, released);
      expect(missing.length, `Gone or changed:\n${missing.join("\n")}\n`).to.equal(0);
    }

    it("keeps every export of the package", () => {
      expectKept("library", librarySurface(root, sourceOf));
    });

    it("keeps every command, with its arguments, flags and defaults", async () => {
      expectKept("commands", await commandSurface(root, plugin, sourceOf));
    });

    it("keeps every contract's import path and ABI, and all that a child can call or override", async () => {
      expectKept("contracts", await contractSurface(root));
    });

    describe("on the server", () => {
      const rig = leftBy(fixtures, "erc721");

      it("keeps every route", () =>
        serving(root, rig.node.url, rig.dir, async (url) => expectKept("routes", await routeSurface(url))));
    });
  });
}
