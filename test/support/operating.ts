import { cpSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect } from "chai";
import { Contract, id as keyOf } from "ethers";
import { collectionAt } from "../../src/chain/contracts.js";
import { launchCollection } from "../../src/chain/launch/index.js";
import type { Collection } from "../../src/collection/collection.js";
import { writeFolder } from "../../src/collection/folder.js";
import { listOf, sampleCollection, scratchDir } from "./formats.js";
import { nft } from "./nft.js";
import { asUsersFindIt, keyOf as privateKeyOf, runtimeOn, startNode } from "./node.js";
import { startProxy } from "./rpc-proxy.js";

const NONE = { [`0x${"0".repeat(64)}`]: null };
const weapons = listOf(["Sword", "Bow"]);

export const GAME_TRAITS = {
  Class: listOf(["Knight", "Ranger"], { mutability: "fixed" }),
  Element: listOf(["Fire", "Water"], { mutability: 2 }),
  Level: { dataType: { type: "decimal", minValue: 1, maxValue: 99 } },
  Luck: { dataType: { type: "decimal", signed: true, decimals: 2, minValue: -10, maxValue: 10 } },
  Weapon: { ...weapons, dataType: { type: "string", valueMappings: { ...NONE, ...weapons.dataType.valueMappings } } },
  Awake: { dataType: { type: "boolean" } },
  Born: { dataType: { type: "epochSeconds" } },
  Gold: { dataType: { type: "decimal" } },
  Stake: { dataType: { type: "decimal", decimals: 18 } },
  Motto: { dataType: { type: "string" }, tokenOwnerCanUpdateValue: true },
};

/** Tokens 1 to 6, all level 1 knights, unless `parts` says otherwise. */
export function gameCollection(parts: Parameters<typeof sampleCollection>[0] = {}): Collection {
  const tokens = [1, 2, 3, 4, 5, 6].map((id) => ({ id, traits: { Class: "Knight", Element: "Fire", Level: 1 } }));
  const config = { templates: { name: "Hero #{id}" }, royalty: { basisPoints: 250 }, ...parts.config };
  return sampleCollection({ traits: GAME_TRAITS, tokens, ...parts, config });
}

/** Launches a folder on a node of its own, once. Call it in a `describe`: each test starts from just after the launch. */
export function launchedOnNode(collection: () => Collection = gameCollection) {
  async function start() {
    const node = await asUsersFindIt(await startNode());
    const proxy = await startProxy(node.url);
    const dir = scratchDir();
    await writeFolder(dir, collection());
    const { address } = await launchCollection(dir, node.wallet());
    const runtimes = await Promise.all(
      [0, 1].map((index) => runtimeOn(proxy.url, { accounts: [privateKeyOf(index)] })),
    );
    return { node, proxy, dir, address, runtimes, contract: collectionAt(address, node.wallet()) };
  }
  const rig = {} as Awaited<ReturnType<typeof start>>;
  let [launchedDir, snapshot] = ["", undefined as unknown];

  before(async () => {
    launchedDir = Object.assign(rig, await start()).dir;
  });
  beforeEach(async () => {
    snapshot = await rig.node.rpc("evm_snapshot");
    cpSync(launchedDir, (rig.dir = scratchDir()), { recursive: true });
  });
  afterEach(async () => {
    await rig.node.rpc("evm_setIntervalMining", 0);
    await rig.node.rpc("evm_setAutomine", true);
    await rig.node.rpc("evm_revert", snapshot);
  });
  after(() => rig.proxy.close().finally(rig.node.close));

  const attempt = (verb: string, args: object, account: number) =>
    nft(verb, { dir: rig.dir, ...args }, rig.runtimes[account]);

  return Object.assign(rig, {
    attempt,
    /** The `--json` of a command that must succeed, sent from the first or second account. */
    async run(verb: string, args: object = {}, account = 0) {
      const { stdout, stderr, failed } = await attempt(verb, { json: true, ...args }, account);
      expect(failed, stdout + stderr).to.equal(false);
      return { ...JSON.parse(stdout), stderr };
    },
    /** What a command says when it fails, which it must do without sending anything. */
    async refusal(verb: string, args: object = {}, account = 0) {
      const block = await rig.node.provider.getBlockNumber();
      const { stderr, failed } = await attempt(verb, args, account);
      expect({ failed, block: await rig.node.provider.getBlockNumber() }).to.deep.equal({ failed: true, block });
      return stderr;
    },
    word: async (id: number, trait: string) => BigInt(await rig.contract.getTraitValue(id, keyOf(trait))),
    /** Sends any call to the collection: `call("burn(uint256)", 3)`. */
    async call(signature: string, ...args: unknown[]) {
      await new Contract(rig.address, [`function ${signature}`], rig.node.wallet()).getFunction(signature)(...args);
    },
    edit(file: string, change: (text: string) => string) {
      const path = join(rig.dir, file);
      const [text, edited] = [readFileSync(path, "utf8"), change(readFileSync(path, "utf8"))];
      expect(edited).to.not.equal(text);
      writeFileSync(path, edited);
    },
  });
}
