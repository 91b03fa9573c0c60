import { expect } from "chai";
import { toBeHex } from "ethers";
import { cursorAt, follow } from "../../src/chain/follow.js";
import { openProvider } from "../../src/rpc/provider.js";
import { serve } from "../../src/server/index.js";
import { valueOf } from "../../test/server/rig.js";
import { startBalancer } from "../../test/support/load-balancer.js";
import { startNode } from "../../test/support/node.js";
import { eventually, launchForRelay } from "../../test/support/relay-rig.js";

const EVENTS = 1000;

describe("with one of two nodes 400 ms late", function () {
  this.timeout(300_000);

  for (const options of [{ style: "proxyd", splitsBatches: true }, { style: "geth" }] as const) {
    it(`follow and serve miss none of 1,000 events behind ${options.style}`, async () => {
      const node = await startNode({ chainId: 11155111 });
      const rig = await launchForRelay(node.wallet(), EVENTS);
      const balancer = await startBalancer(node.url, { ...options, lagMs: 400 });
      const provider = await openProvider(balancer.url);
      const server = await serve({ ...rig, provider }, { host: "127.0.0.1", port: 0, pollMs: 50 });
      const stop = new AbortController();
      const seen: number[] = [];
      const cursor = cursorAt((await node.provider.getBlockNumber()) + 1);
      const following = (async () => {
        for await (const page of follow(provider, rig.address, { cursor, pollMs: 50, signal: stop.signal })) {
          for (const event of "events" in page ? page.events : []) {
            if (event.type === "trait" && "ids" in event.tokens) seen.push(Number(event.tokens.ids[0]));
          }
        }
      })();
      const json = async (path: string) => JSON.parse(await (await fetch(server.url + path)).text());

      try {
        // One write a token, so that no later event can make up for one that is lost.
        for (const id of rig.ids) {
          const data = rig.contract.interface.encodeFunctionData("setTrait", [id, rig.level, toBeHex(2, 32)]);
          await node.rpc("eth_sendTransaction", { from: rig.record.admin, to: rig.address, data, gas: "0x40000" });
        }
        const head = await node.provider.getBlockNumber();
        await eventually(async () => expect((await json("/healthz")).block).to.equal(head), 100);
        await eventually(() => expect(seen.at(-1)).to.equal(EVENTS));

        expect(seen).to.deep.equal(rig.ids);
        const levels = [];
        for (const id of rig.ids) levels.push(valueOf(await json(`/tokens/${id}`), "Level"));
        expect(levels).to.deep.equal(Array(EVENTS).fill(2));
        expect(balancer.lacked.logs).to.be.above(0);
      } finally {
        stop.abort();
        await Promise.all([following, server.close()]);
        provider.destroy();
        await balancer.close();
        await node.close();
      }
    });
  }
});
