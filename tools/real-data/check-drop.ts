// Sells the CryptoPunks to many accounts, reveals them, and compares every token with the row of the source that it got.
import { deepStrictEqual, equal, ok } from "node:assert/strict";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { parseEther, toQuantity, Wallet } from "ethers";
import { DynamicERC721__factory } from "../../src/bindings/index.js";
import { writeConfig } from "../../src/collection/folder.js";
import { dataUriText } from "../../src/common/data-uri.js";
import { grouped } from "../../src/common/text.js";
import { importCollection, openCollection, writeFolder } from "../../src/index.js";
import { DAY, phasesFrom } from "../../test/support/drop.js";
import { scratchDir } from "../../test/support/formats.js";
import { nft } from "../../test/support/nft.js";
import { runtimeOn, startNode } from "../../test/support/node.js";
import { compare, dataFolder, SOURCES, type Fields, type Source, type Tokens } from "./sources.js";

const WAYS = [
  { standard: "erc721", clone: false },
  { standard: "erc721a", clone: false },
  { standard: "erc721a", clone: true },
] as const;
const [FRIENDS, OTHERS, RESERVE] = [10, 20, 20];

const source = SOURCES.find(({ path }) => path.startsWith("cryptopunks-csv/")) as Source;
const path = join(dataFolder(), source.path);
const rows = source.read(path);
const { collection } = await importCollection(path, source.options);
const node = await startNode();
const runtime = await runtimeOn(node.url);

async function run(verb: string, args: object): Promise<Fields> {
  const { stdout, stderr, failed } = await nft(verb, { ...args, json: true }, runtime);
  ok(!failed, stderr);
  return JSON.parse(stdout) as Fields;
}

try {
  for (const { standard, clone } of WAYS) {
    const [dir, payee] = [scratchDir(), Wallet.createRandom().address];
    const buyers = Array.from({ length: FRIENDS + OTHERS }, () => Wallet.createRandom(node.provider));
    const start = (await node.provider.getBlock("latest"))?.timestamp ?? 0;
    const drop = { payee, reserve: RESERVE, reveal: "shuffle" as const, phases: phasesFrom(start) };
    await writeFolder(dir, collection);
    await writeConfig(dir, { ...collection.config, standard, drop });
    const friends = buyers.slice(0, FRIENDS).map(({ address }) => address);
    writeFileSync(join(dir, "friends.csv"), friends.join("\n"));
    const { address, gasUsed } = await run("launch", { dir, clone });

    for (const [index, buyer] of buyers.entries()) {
      if (index === FRIENDS) await node.rpc("evm_mine", start + DAY);
      await node.rpc("hardhat_setBalance", buyer.address, toQuantity(parseEther("1")));
      await (await openCollection(dir, buyer)).buy(index < FRIENDS ? 2 : 5);
    }
    for (const action of ["close", "withdraw"]) await run("drop", { dir, action: [action] });
    await run("reveal", { dir });
    const [{ sold, revealed }, bought] = [await run("drop", { dir }), 2 * FRIENDS + 5 * OTHERS];
    deepStrictEqual({ sold, revealed }, { sold: bought, revealed: true });
    equal(await node.provider.getBalance(payee), parseEther("0.01") * BigInt(2 * FRIENDS + 2 * 5 * OTHERS));

    const token = DynamicERC721__factory.connect(String(address), node.provider);
    const shown: Tokens = new Map();
    for (let id = 0; id < RESERVE + bought; id++) {
      const { rowId } = await token.rowOfToken(id);
      shown.set(String(rowId), JSON.parse(dataUriText(await token.tokenURI(id)) ?? "") as Fields);
    }
    equal(shown.size, RESERVE + bought, "two tokens have the same row");
    compare("tokenURI", shown, new Map([...rows].filter(([id]) => shown.has(id))));
    console.log(
      `${standard}${clone ? " as a clone" : ""}: launched for ${grouped(Number(gasUsed))} gas, ` +
        `and ${shown.size} tokens show as many rows of the source.`,
    );
  }
} finally {
  await node.close();
}
