import { JsonRpcSigner, parseEther } from "ethers";
import { DropSale__factory, DynamicERC721__factory } from "../../src/bindings/index.js";
import { launchCollection } from "../../src/chain/launch/index.js";
import { timeText } from "../../src/collection/drop/phases.js";
import { writeFolder } from "../../src/collection/folder.js";
import { DAY, DELAY } from "../contracts/drop/rig.js";
import { listOf, putFiles, sampleCollection, scratchDir } from "./formats.js";
import type { TestNode } from "./node.js";

const SHELLS = { Coral: "#ff8a7a", Mint: "#7adfb4", Sky: "#7ab8ff", Honey: "#ffcf6b" };

const eggOf = (colour: string, sky: string, mark: string) =>
  `<svg xmlns="http://www.w3.org/2000/svg" width="480" height="480" viewBox="0 0 48 48"><path fill="${sky}" d="M0 0h48v48H0z"/>` +
  `<path fill="${colour}" d="M24 8c7 0 13 12 13 20a13 13 0 0 1-26 0c0-8 6-20 13-20"/>` +
  `<text x="24" y="32" font-size="12" font-family="sans-serif" font-weight="700" text-anchor="middle" fill="${sky}">${mark}</text></svg>`;

export interface EggOptions {
  size?: number;
  reveal?: "shuffle" | "none";
  config?: object;
}

/**
 * Launches a drop whose allowlist phase is open: account 1 may buy two, and account 2 five. The public phase follows in
 * a day. Each row has its own id as the trait Row, in its picture and in its description.
 */
export async function launchEggs(node: TestNode, { size = 24, reveal = "shuffle", config }: EggOptions = {}) {
  const addresses = await node.rpc<string[]>("eth_accounts");
  const accounts = addresses.map((address) => new JsonRpcSigner(node.provider, address));
  const latest = await node.rpc<{ timestamp: string }>("eth_getBlockByNumber", "latest", false);
  const now = Math.max(Number(latest.timestamp), Math.floor(Date.now() / 1000)) + 1;
  // A node's clock starts at the time when the process did, and a browser's is the real one.
  await node.rpc("evm_mine", now);
  const during = (day: number) => ({ start: timeText(now + day * DAY), end: timeText(now + (day + 1) * DAY) });
  const phases = [
    { name: "Friends", ...during(0), price: "0.01", perWallet: 2, allowlist: "friends.csv" },
    { name: "Public", ...during(1), price: "0.02", perWallet: 1000, public: true },
  ];
  const placeholder = reveal === "shuffle" ? { name: "Egg #{id}", image: "egg.svg" } : undefined;
  const shells = Object.entries(SHELLS);
  const rows = Array.from({ length: size }, (_, index) => ({ id: index + 1, shell: shells[index % shells.length]! }));
  const collection = sampleCollection({
    config: {
      ...{ name: "Speckled Eggs", symbol: "EGG", standard: "erc721a" },
      description: "A small clutch of eggs. Each hatches its colours at the reveal.",
      templates: { name: "Bird #{id}", image: "art/{id}.svg" },
      drop: { reveal, placeholder, phases },
      ...config,
    },
    traits: {
      Shell: listOf(Object.keys(SHELLS)),
      Row: { dataType: { type: "decimal", minValue: 0, maxValue: 9999 } },
    },
    tokens: rows.map(({ id, shell }) => ({ id, description: `Row ${id}`, traits: { Shell: shell[0], Row: id } })),
  });
  const dir = scratchDir();
  await writeFolder(dir, collection);
  putFiles(dir, {
    "friends.csv": `address,limit\n${addresses[1]},\n${addresses[2]},5\n`,
    "egg.svg": eggOf("#e9e6ff", "#4a44d6", "?"),
    ...Object.fromEntries(rows.map(({ id, shell }) => [`art/${id}.svg`, eggOf(shell[1], "#23243a", String(id))])),
  });

  const { record, address } = await launchCollection(dir, accounts[0]!);
  const token = DynamicERC721__factory.connect(address, accounts[0]);
  const sale = DropSale__factory.connect((await token.deckState()).dealer, accounts[0]);
  return {
    ...{ dir, collection, record, address, token, sale, accounts },
    goPublic: () => node.rpc("evm_mine", now + DAY),
    buy: (account: number, quantity: number) =>
      sale.connect(accounts[account]).buy(1, quantity, 0, [], { value: parseEther("0.02") * BigInt(quantity) }),
    /** For a sale that is closed. */
    async reveal() {
      for (let mined = 0; mined < DELAY; mined++) await node.rpc("evm_mine");
      await sale.draw("0x");
    },
    /** By the contract's own word. */
    rowOf: async (id: number | bigint) => Number((await token.rowOfToken(id)).rowId),
  };
}

export type Eggs = Awaited<ReturnType<typeof launchEggs>>;
