import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect } from "chai";
import { writeFolder } from "../../src/collection/folder.js";
import { serve, type Serving } from "../../src/server/index.js";
import { Source } from "../../src/services/relay/source.js";
import { stringifyJson } from "../../src/common/json.js";
import { launchEggs, type Eggs } from "../../test/support/egg-drop.js";
import { scratchDir, snapshot } from "../../test/support/formats.js";
import { jsonIn } from "../../test/support/launch.js";
import { nft } from "../../test/support/nft.js";
import { runtimeOn, startNode, type TestNode } from "../../test/support/node.js";
import { until } from "../../test/server/rig.js";

const HOSTED = { metadata: { mode: "hosted", uri: "https://eggs.test/tokens/{id}" } };
const SOLD = 9;

for (const [reveal, isHosted] of [
  ["shuffle", false],
  ["shuffle", true],
  ["none", false],
] as const) {
  describe(`audit, serve, export, show and the relay on ${isHosted ? "a hosted" : "an on-chain"} drop with the reveal "${reveal}"`, () => {
    let node: TestNode;
    let eggs: Eggs;
    let server: Serving;
    let relay: Source;
    let runtime: Awaited<ReturnType<typeof runtimeOn>>;
    const get = async (path: string) => JSON.parse(await (await fetch(server.url + path)).text());
    const run = async (verb: string, args: object = {}) =>
      JSON.parse((await nft(verb, { dir: eggs.dir, json: true, ...args }, runtime)).stdout);
    // A local path is a broken link to a marketplace, which is not what these tests are about.
    const differences = async () =>
      (await run("audit")).differences.filter(({ kind }: { kind: string }) => kind !== "link");

    before(async () => {
      node = await startNode();
      eggs = await launchEggs(node, { reveal, config: isHosted ? HOSTED : { standard: "erc721" } });
      server = await serve({ ...eggs, provider: node.provider }, { host: "127.0.0.1", port: 0, pollMs: 25 });
      relay = new Source(node.provider, eggs.address, eggs.dir);
      runtime = await runtimeOn(node.url);
    });
    after(async () => (await server.close(), node.close()));

    async function expectAllShow(sold: number, isHidden: boolean) {
      const ids = Array.from({ length: sold }, (_, index) => BigInt(index + 1));
      const block = (await node.provider.getBlock("latest"))!;
      await until(async () => (await get("/healthz")).block === block.number);
      const out = join(scratchDir(), "out");
      expect(await run("export", { format: "opensea", out })).to.include({ tokens: sold });
      const files = snapshot(out);
      const { shown } = await relay.read(ids, { number: block.number, hash: block.hash! }, true);

      for (const [index, id] of ids.entries()) {
        const row = await eggs.rowOf(id);
        const { Shell } = Object.fromEntries(eggs.collection.tokens[row - 1]?.traits ?? []);
        const attributes = [
          { trait_type: "Shell", value: Shell },
          { trait_type: "Row", value: row },
        ];
        const wanted = {
          ...(isHidden
            ? { name: `Egg #${id}`, image: "egg.svg", attributes: [] }
            : { name: `Bird #${id}`, description: `Row ${row}`, image: `art/${row}.svg`, attributes }),
          interop: { erc721: true },
        };
        if (!isHosted) expect(jsonIn(await eggs.token.tokenURI(id)), "chain").to.deep.equal(wanted);
        expect(await get(`/tokens/${id}`), "serve").to.deep.equal(wanted);
        expect(JSON.parse(files[isHosted ? id.toString() : `${id}.json`]!), "export").to.deep.equal(wanted);
        expect(JSON.parse(stringifyJson(shown[index]!.metadata)), "relay").to.deep.equal(wanted);
        if (index === 0) expect(await run("show", { id: "1" }), "show").to.deep.equal(wanted);
        const picture = await (await fetch(`${server.url}/art/${id}`)).text();
        expect(picture).to.equal(readFileSync(join(eggs.dir, wanted.image), "utf8"));
      }
      expect(await get("/collection"))
        .to.include({ tokens: sold, revealed: !isHidden })
        .and.not.have.property("unlaunchedEdits");
      expect((await get("/tokens?q=Bird")).total).to.equal(isHidden ? 0 : sold);
      expect((await get("/tokens?min.Row=1")).total).to.equal(isHidden ? 0 : sold);
      expect((await fetch(`${server.url}/tokens/${sold + 1}`)).status).to.equal(404);
      expect(await differences()).to.deep.equal([]);
    }

    it("have no token while none is sold", () => expectAllShow(0, reveal === "shuffle"));

    it("show the sold tokens while it sells", async () => {
      await eggs.goPublic();
      await eggs.buy(3, SOLD);
      await expectAllShow(SOLD, reveal === "shuffle");
    });

    it("show the same once it is closed", async () => {
      await eggs.sale.close();
      await expectAllShow(SOLD, reveal === "shuffle");
    });

    if (reveal === "none") return;

    it("give each token its row at the reveal, and take it back in a reorganisation", async () => {
      const before = await node.rpc("evm_snapshot");
      await eggs.reveal();
      await expectAllShow(SOLD, false);
      await node.rpc("evm_revert", before);
      await until(async () => (await get("/tokens/1")).name === "Egg #1");
    });

    it("refuse to export rows by their ids", async () => {
      const work = nft("export", { dir: eggs.dir, format: "opensea", out: join(scratchDir(), "out") });
      expect((await work).stderr)
        .to.include("only the chain knows which row")
        .and.include("--network");
    });

    it("find an edited row at the token that has it, and a deck of another size", async () => {
      await eggs.reveal();
      const row = await eggs.rowOf(4);
      const tokens = eggs.collection.tokens.map((token) =>
        Number(token.id) === row ? { ...token, traits: new Map([...token.traits].slice(1)) } : token,
      );
      await writeFolder(eggs.dir, {
        ...eggs.collection,
        tokens: [...tokens, { id: 25n, traits: new Map(), text: {} }],
      });
      const found = (await differences()).map(({ message }: { message: string }) => message).join("\n");
      expect(found).to.include(`line ${row}, token 4: Shell is`).and.include("just the ids 1 to 24");
    });
  });
}
