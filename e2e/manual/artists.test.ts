import { spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect } from "chai";
import { parseEther } from "ethers";
import { DropSale__factory, DynamicERC721A__factory } from "../../src/bindings/index.js";
import { requireRecord } from "../../src/chain/deployment-record.js";
import { pictureFileOf } from "../../src/export/site-format.js";
import { PNG } from "../../test/server/rig.js";
import { putFiles, scratchDir } from "../../test/support/formats.js";
import { jsonIn } from "../../test/support/launch.js";
import { keyOf, startNode } from "../../test/support/node.js";
import { shellCommandsOf } from "./commands.js";
import { readPage } from "./pages.js";

const SIZE = 12;

/** What the HashLips Art Engine writes. */
function hashLipsBuild(): Record<string, string | Uint8Array> {
  const tokens = Array.from({ length: SIZE }, (_, index) => ({
    name: `Owl #${index + 1}`,
    description: "Awake all night.",
    image: `ipfs://NewUriToReplace/${index + 1}.png`,
    ...{ dna: String(index).repeat(20), edition: index + 1, date: 1687872468735 },
    attributes: [
      { trait_type: "Eyes", value: ["Amber", "Moon", "Shut"][index % 3] },
      { trait_type: "Feathers", value: ["Barn", "Snow", "Tawny", "Soot"][index % 4] },
    ],
    compiler: "HashLips Art Engine",
  }));
  return Object.fromEntries([
    ["build/json/_metadata.json", JSON.stringify(tokens)],
    ...tokens.map((token) => [`build/json/${token.edition}.json`, JSON.stringify(token)]),
    ...tokens.map(({ edition }) => [`build/images/${edition}.png`, Buffer.concat([PNG, Buffer.from([edition])])]),
  ]);
}

it("the guide for artists leads from a HashLips folder to a sold and revealed collection", async function () {
  this.timeout(600_000);
  const [page, home] = [readPage("docs/artists.md"), scratchDir()];
  const dir = join(home, "collections/owls");
  const block = (language: string) => page.blocks.find((one) => one.language === language)!.text;
  const node = await startNode({
    chainId: 11155111,
    mining: { auto: true, interval: 100 },
    allowBlocksWithSameTimestamp: true,
  });
  const env = { ...process.env, SEPOLIA_RPC_URL: node.url, SEPOLIA_PRIVATE_KEY: keyOf() };

  /** Step 2, with the first phase starting now. */
  function describeTheSale() {
    const shift = Date.now() - Date.parse(JSON.parse(block("json")).drop.phases[0].start);
    const moved = (time: string) => new Date(Date.parse(time) + shift).toISOString().replace(/\.\d+/, "");
    const drop = JSON.parse(block("json").replace(/\d{4}-[\d-]+T[\d:]+Z/g, moved));
    const config = JSON.stringify({ ...JSON.parse(readFileSync(join(dir, "collection.json"), "utf8")), ...drop });
    putFiles(dir, { "collection.json": config, "friends.csv": block("csv"), "egg.png": PNG });
  }

  async function run(verb: string, given: string[]) {
    const args = given.map((arg) => (/^(build\/|collections\/|owls-site)/.test(arg) ? join(home, arg) : arg));
    const extra = verb === "serve" ? ["--port", "0", "--json"] : [];
    const child = spawn(process.execPath, ["node_modules/hardhat/dist/src/cli.js", "nft", verb, ...args, ...extra], {
      env,
    });
    let output = "";
    for (const stream of [child.stdout, child.stderr]) stream.on("data", (chunk) => (output += chunk));
    const closed = once(child, "close");
    if (verb === "serve") {
      const [ready] = await Promise.race([once(child.stdout, "data"), closed.then(() => expect.fail(output))]);
      const html = await fetch(`${JSON.parse(String(ready)).url}/mint`)
        .then((reply) => reply.text())
        .finally(() => child.kill("SIGINT"));
      expect(html).to.include("mint.js");
    }
    expect((await closed)[0], `nft ${verb} ${given.join(" ")}\n${output}`).to.equal(0);
  }

  try {
    putFiles(home, hashLipsBuild());
    for (const { verb, args } of shellCommandsOf(page)) {
      await run(verb, args);
      if (verb === "import") describeTheSale();
    }
    const token = DynamicERC721A__factory.connect(
      (await requireRecord(dir, node.provider)).token.address,
      node.provider,
    );
    const { dealer, dealt } = await token.deckState();
    const { isKnown, rowId } = await token.rowOfToken(3);
    const shown = jsonIn(await token.tokenURI(3));
    expect([dealt, isKnown, shown.name]).to.deep.equal([5n, true, "Owl #3"]);
    expect(shown.image).to.match(new RegExp(`^ipfs://baf.+/${rowId}\\.png$`));
    expect(shown.attributes).to.deep.equal(
      JSON.parse(readFileSync(join(home, `build/json/${rowId}.json`), "utf8")).attributes,
    );
    expect(await DropSale__factory.connect(dealer, node.provider).withdrawn()).to.equal(parseEther("0.003"));
    const { cover } = JSON.parse(readFileSync(join(home, "owls-site/drop.json"), "utf8"));
    expect(cover).to.match(/^ipfs:/);
    expect(existsSync(join(home, "owls-site", pictureFileOf(cover)))).to.equal(true);
  } finally {
    await node.close();
  }
});
