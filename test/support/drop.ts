import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect } from "chai";
import { DynamicERC721__factory } from "../../src/bindings/index.js";
import { readDrop } from "../../src/chain/drop/state.js";
import { requireRecord } from "../../src/chain/deployment-record.js";
import { timeText } from "../../src/collection/drop/phases.js";
import { dataUriText } from "../../src/common/data-uri.js";
import { folderOf } from "./folder.js";
import { listOf } from "./formats.js";
import { nft } from "./nft.js";
import { keyOf, runtimeOn, startNode, type TestNode } from "./node.js";

export const DAY = 86_400;
export const EGGS = 12;
export const EGG_TRAITS = {
  Row: { dataType: { type: "decimal", minValue: 1, maxValue: 999 }, traitkit: { mutability: "fixed" } },
  Shell: listOf(["Plain", "Spotted"]),
  Motto: { dataType: { type: "string" } },
};
export const eggs = (count = EGGS) =>
  Array.from({ length: count }, (_, index) => ({
    id: index + 1,
    traits: { Row: index + 1, Shell: index % 2 === 0 ? "Plain" : "Spotted" },
  }));

/** A day for those in friends.csv from `start` on, and then a day for anyone. */
export function phasesFrom(start: number) {
  const [first, second, third] = [0, 1, 2].map((days) => timeText(start + days * DAY));
  return [
    { name: "Friends", start: first, end: second, price: "0.01", perWallet: 2, allowlist: "friends.csv" },
    { name: "Public", start: second, end: third, price: "0.02", perWallet: 5, public: true },
  ];
}

export type Parts = { drop?: object; config?: object; traits?: object; tokens?: object[] };

/** Eggs whose trait Row is their own id, with a reserve of two. */
export async function dropFolder(start: number, friends: string, parts: Parts = {}, over?: string): Promise<string> {
  const drop = { reserve: 2, phases: phasesFrom(start), ...parts.drop };
  const templates = { name: "Egg #{id}", image: "https://eggs.test/{id}.png" };
  const config = { name: "Eggs", templates, drop, ...parts.config };
  const dir = await folderOf({ traits: EGG_TRAITS, tokens: eggs(), ...parts, config }, over);
  writeFileSync(join(dir, "friends.csv"), friends);
  return dir;
}

/** A node, and commands on a drop's folder. Account 1 is a friend, and account 2 one who may buy three. */
export function dropsOnNode(override: Parameters<typeof startNode>[0] = {}) {
  const rig = { dir: "", start: 0, node: {} as TestNode };
  const runtimes: Awaited<ReturnType<typeof runtimeOn>>[] = [];
  before(async () => void (rig.node = await startNode(override)));
  after(() => rig.node.close());

  const account = (index: number) => rig.node.wallet(index).address;
  const friends = () => `address,limit\n${account(1)},\n${account(2)},3\n`;
  const address = async () => (await requireRecord(rig.dir, rig.node.provider)).token.address;
  const token = async () => DynamicERC721__factory.connect(await address(), rig.node.wallet());
  async function attempt(line: string, args: object = {}, from = 0) {
    const [verb = "", ...action] = line.split(" ");
    runtimes[from] ??= await runtimeOn(rig.node.url, { accounts: [keyOf(from)] });
    return nft(verb, { dir: rig.dir, ...(action.length > 0 && { action }), ...args }, runtimes[from]);
  }
  return Object.assign(rig, {
    ...{ account, friends, attempt, token },
    /** Starts a new folder whose first phase is open. */
    async create(parts: Parts = {}) {
      await rig.node.rpc("evm_mine");
      rig.start = (await rig.node.provider.getBlock("latest"))!.timestamp;
      rig.dir = await dropFolder(rig.start, friends(), parts);
    },
    rewrite: (parts: Parts = {}, list = friends()) => dropFolder(rig.start, list, parts, rig.dir),
    async run(line: string, args: object = {}, from = 0) {
      const { stdout, stderr, failed } = await attempt(line, { json: true, ...args }, from);
      expect(failed, stdout + stderr).to.equal(false);
      return { ...JSON.parse(stdout), stderr };
    },
    /** What a command says when it fails, which it must do without sending anything. */
    async refusal(line: string, args: object = {}, from = 0) {
      const sent = await rig.node.provider.getTransactionCount(account(from));
      const { stdout, stderr, failed } = await attempt(line, args, from);
      expect(failed, stdout).to.equal(true);
      expect(await rig.node.provider.getTransactionCount(account(from))).to.equal(sent);
      return stderr;
    },
    toDay: (day: number) => rig.node.rpc("evm_mine", rig.start + day * DAY),
    state: async () => readDrop(await address(), rig.node.provider),
    json: async (id: number) => JSON.parse(dataUriText(await (await token()).tokenURI(id))!),
  });
}
