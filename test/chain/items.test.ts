import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect } from "chai";
import { requireRecord } from "../../src/chain/deployment-record.js";
import { checkpointPath } from "../../src/chain/history-checkpoint.js";
import { openCollection } from "../../src/chain/client/index.js";
import { readFolder } from "../../src/collection/folder.js";
import { importCollection } from "../../src/import/index.js";
import { serve } from "../../src/server/index.js";
import { putFiles, recorder, scratchDir } from "../support/formats.js";
import { launchedOnNode } from "../support/operating.js";

const SHEET = "id,name,amount,max supply,Kind,Power\n1,Herb,10,,Plant,1\n2,Potion,0,20,Drink,5\n3,Relic,0,,Stone,9\n";

function sheetOf(text: string): string {
  const dir = scratchDir();
  putFiles(dir, { "items.csv": text });
  return join(dir, "items.csv");
}
const imported = (text: string, options = {}) => importCollection(sheetOf(text), { standard: "erc1155", ...options });
const failure = (work: Promise<unknown>) =>
  work.then(
    () => "it passed",
    (error) => error.message,
  );

describe("importing items", () => {
  it("keeps items if one has no copies or the flag is given, and otherwise names the flag", async () => {
    const stocked = "id,amount,Kind\n1,5,Plant\n";
    const runs = [await imported(SHEET), await imported(stocked, { keepItems: true }), await imported(stocked)];
    expect(runs.map(({ collection }) => collection.config.keepItems)).to.deep.equal([true, true, undefined]);
    expect(runs.map(({ report }) => report.notes.join().includes("--keep-items"))).to.deep.equal([false, false, true]);
    expect(await failure(imported("id,A\n1,x\n", { standard: "erc721", keepItems: true }))).to.include("erc1155");
  });

  it("refuses a cap below the amount, and takes a column called Cap for a trait", async () => {
    expect(await failure(imported("id,amount,max_supply\n1,5,4\n"))).to.include("a cap of 4 is below its amount of 5");
    expect((await imported("id,Cap\n1,Red\n")).collection.tokens[0].traits.get("Cap")).to.equal("Red");
  });
});

describe("an ERC-1155 that keeps its items", () => {
  let collection;
  before(async () => ({ collection } = await imported(SHEET, { fixed: "Kind", bounds: "Power=1..9" })));
  const rig = launchedOnNode(() => collection);
  const open = () => openCollection(rig.dir, rig.node.wallet());
  const [me, player, other] = [0, 1, 2].map((index) => () => rig.node.wallet(index).address);

  it("shows the same item before its first copy, after its last, and when it is minted again", async () => {
    const items = await open();
    const seen = async () => [
      await items.traits(2),
      (await items.json(2)).name,
      (await rig.run("show", { id: "2" })).name,
    ];
    const same = [{ Kind: "Drink", Power: 5 }, "Potion", "Potion"];
    expect(await seen()).to.deep.equal(same);
    await items.mint(me(), 2, 3);
    expect([await seen(), await items.balanceOf(me(), 2)]).to.deep.equal([same, 3n]);
    await items.burn(2, 3);
    expect([await seen(), await items.balanceOf(me(), 2)]).to.deep.equal([same, 0n]);
    await items.mint(player(), 2, 1);
    expect([await seen(), await items.balanceOf(player(), 2)]).to.deep.equal([same, 1n]);
    expect((await rig.run("launch")).transactions).to.equal(0);
  });

  it("is told from a missing id by every command, also from the checkpoint", async () => {
    await (await open()).burn(1, 10);
    await rig.node.rpc("hardhat_mine", "0x50");
    for (let run = 0; run < 2; run++) {
      const { tokens, notes } = await rig.run("audit", { ignore: "changeable" });
      expect([tokens, notes]).to.deep.equal([3, ["With no copies: 3 items.", "Capped: 1 item."]]);
    }
    expect(JSON.parse(readFileSync(checkpointPath(rig.dir, 31337), "utf8")).content.empty).to.have.members([
      "1",
      "2",
      "3",
    ]);
    expect((await rig.run("show", { id: "2" })).stderr).to.include("Copies: 0, capped at 20.");
    expect(await rig.refusal("show", { id: "4" })).to.include("does not exist");

    const out = join(scratchDir(), "live");
    await rig.run("export", { format: "csv", out });
    const again = (await importCollection(out, { standard: "erc1155" })).collection.tokens;
    expect(again.map(({ amount, cap }) => [amount, cap])).to.deep.equal([
      [0n, undefined],
      [0n, 20n],
      [0n, undefined],
    ]);
  });

  it("takes writes, a refresh and a freeze of an item with no copies, and none of a missing id", async () => {
    await rig.run("set", { ids: "3", values: ["Power=4"] });
    expect(await rig.word(3, "Power")).to.equal(4n);
    expect((await rig.run("refresh", { ids: "3" })).transactions).to.equal(1);
    await rig.run("freeze", { tokens: "3", yes: true });
    expect(await rig.refusal("set", { ids: "3", values: ["Power=5"] })).to.include("frozen");
    expect(await rig.refusal("set", { ids: "4", values: ["Power=5"] })).to.include("no such token");
  });

  it("is served with its supply and its cap", async () => {
    const { dir, node } = rig;
    const source = { dir, collection, record: await requireRecord(dir, node.provider), provider: node.provider };
    const server = await serve(source, { host: "127.0.0.1", port: 0, reporter: recorder() });
    try {
      const details = await (await fetch(`${server.url}/tokens/2/details`)).json();
      expect(details).to.include({ supply: "0", cap: "20", holderCount: 0 });
      expect((await fetch(`${server.url}/tokens/4`)).status).to.equal(404);
    } finally {
      await server.close();
    }
  });

  it("only tightens a cap, and not below the supply", async () => {
    await (await open()).mint(player(), 2, 8);
    const capAt = (cap: number) => rig.edit("tokens.jsonl", (text) => text.replace(/"cap":\d+/, `"cap":${cap}`));
    capAt(21);
    expect(await rig.refusal("launch")).to.include("a cap can only fall, and it is 20");
    capAt(7);
    expect(await rig.refusal("launch")).to.include("its supply is 8");
    capAt(9);
    expect((await rig.attempt("audit", { ignore: "changeable" }, 0)).stdout).to.include("cap is 20 on chain, and 9");
    expect((await rig.run("launch")).transactions).to.equal(1);
    expect(await failure((await open()).mint(player(), 2, 2))).to.include("capped at 9 copies and has 8");
  });

  it("mints to many players, or to none if they do not all fit", async () => {
    const items = await open();
    const each = (amount: number) => [player(), other()].map((to) => ({ to, id: 2, amount }));
    expect(await failure(items.mintMany(each(11)))).to.include("22 more do not fit");
    expect(await failure(items.mint(player(), 44, 1))).to.include("token 44 does not exist");
    const fresh = [7, 8].map((id) => ({ to: player(), id, values: { Kind: "Stone", Power: id } }));
    expect(await items.mintMany([...each(4), ...fresh])).to.have.length(3);
    expect([...(await items.balancesOf(player(), [1, 2, 7, 8])).values()]).to.deep.equal([0n, 4n, 1n, 1n]);
    expect(await items.traits(8)).to.deep.equal({ Kind: "Stone", Power: 8 });
    expect(await failure(items.burn(2))).to.include("holds 0 of token 2");
  });

  it("mints a token with its own text through the folder", async () => {
    const items = await open();
    const text = { name: "Dawnbreaker", image: "https://items.test/dawn.png" };
    const { gasUsed, transactions } = await items.mintWithText(
      { to: player(), id: 9, values: { Kind: "Stone" } },
      text,
    );
    expect(transactions).to.equal(3);
    expect(Number(gasUsed)).to.be.below(500_000);
    expect(await items.json(9)).to.include(text);
    await rig.run("audit");

    await items.mint(player(), 10, {});
    expect(await failure(items.mintWithText({ to: player(), id: 10 }, text))).to.include("has been minted before");
    rig.edit("tokens.jsonl", (lines) => lines.replace("Herb", "Weed"));
    expect(await failure(items.mintWithText({ to: player(), id: 11 }, text))).to.include("edits that are not on chain");
    expect((await readFolder(rig.dir)).tokens.map(({ id }) => id)).to.deep.equal([1n, 2n, 3n, 9n]);
  });

  it("passes an audit while a game mints, burns and writes", async () => {
    const items = await open();
    let isPlaying = true;
    const play = (async () => {
      for (let turn = 0; isPlaying; turn++) {
        await items.set(3, { Power: 1 + (turn % 9) });
        await (turn % 2 === 0 ? items.mint(player(), 100 + turn, { Power: 1 }) : items.mint(me(), 1, 2));
        await items.burn(1, turn % 2);
      }
    })();
    try {
      for (let run = 0; run < 3; run++) await rig.run("audit", { ignore: "changeable" });
      await rig.run("check");
    } finally {
      isPlaying = false;
      await play;
    }
  });
});
