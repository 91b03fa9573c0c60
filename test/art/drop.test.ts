import { expect } from "chai";
import { serve } from "../../src/server/index.js";
import { until } from "../server/rig.js";
import { launchEggs } from "../support/egg-drop.js";
import { jsonIn } from "../support/launch.js";
import { startNode } from "../support/node.js";
import { BLUE, GREEN, pixelsIn, RED, WHITE } from "./support.js";

const SHELLS: Record<string, string> = { Coral: RED, Mint: GREEN, Sky: BLUE, Honey: WHITE };

it("served art of a shuffled drop is hidden until the reveal, and then at each token's link", async () => {
  const node = await startNode();
  const values = Object.fromEntries(Object.entries(SHELLS).map(([label, color]) => [label, `#${color}`]));
  const art = { mode: "served", url: "https://eggs.test", layers: [{ trait: "Shell", values }] };
  const eggs = await launchEggs(node, { size: 8, config: { templates: {}, art } });
  const server = await serve({ ...eggs, provider: node.provider }, { host: "127.0.0.1", port: 0, pollMs: 25 });
  const get = (path: string) => fetch(server.url + path);
  try {
    await eggs.goPublic();
    await eggs.buy(3, 8);
    await until(async () => (await get("/tokens/8")).ok);
    expect((await get("/images/1.png")).status).to.equal(404);
    expect((await get("/art/1")).headers.get("content-type")).to.equal("image/svg+xml");

    await eggs.reveal();
    await until(async () => (await get("/images/1.png")).ok);
    for (let id = 1; id <= 8; id++) {
      const { image, attributes } = jsonIn(await eggs.token.tokenURI(id));
      const response = await get(image.replace(art.url, ""));
      expect(await pixelsIn(Buffer.from(await response.arrayBuffer()))).to.eql([SHELLS[attributes[0].value]]);
    }
  } finally {
    await server.close();
    await node.close();
  }
});
