import { Contract, JsonRpcSigner, ZeroHash } from "ethers";
import hre from "hardhat";
import { PRESETS } from "../../src/chain/contracts.js";
import { applyTransfer, decodeLog, TRANSFER_TOPICS, type Holdings } from "../../src/chain/events.js";
import { launch } from "../../src/chain/launch/index.js";
import { stringifyJson } from "../../src/common/json.js";
import type { TraitDocument } from "../../src/traits/document.js";
import { wordToHex } from "../../src/traits/word.js";
import { listOf, sampleCollection, scratchDir } from "../../test/support/formats.js";
import { startNode } from "../../test/support/node.js";
import { deployMock } from "../../test/support/mocks.js";

export type Standard = keyof typeof PRESETS | "slots";

const FIRST_TRAITS = {
  Class: listOf(["Ranger", "O'Brien", 'Dark\t"Mage"\\']),
  Level: { dataType: { type: "decimal", minValue: 0, maxValue: 99 } },
  Luck: { dataType: { type: "decimal", signed: true, decimals: 2, minValue: -10, maxValue: 10 } },
  Awake: { dataType: { type: "boolean" } },
  Motto: { dataType: { type: "string" } },
  Curse: {
    dataType: { type: "string", valueMappings: { [ZeroHash]: null, [wordToHex(1n)]: "Hex", [wordToHex(2n)]: "Jinx" } },
    traitkit: { closed: true },
  },
};

/** The trait document's versions: the second adds a label and a trait, and the third renames a label. */
export const DOCUMENTS = [
  FIRST_TRAITS,
  ...["Ranger", "Warden"].map((first) => ({
    ...FIRST_TRAITS,
    Class: listOf([first, "O'Brien", 'Dark\t"Mage"\\', "Bard"]),
    Born: { dataType: { type: "epochSeconds" } },
  })),
];

/** A token as the contract's getters give it. */
export interface Held {
  holders: Record<string, bigint>;
  /** By trait key. An unset trait is absent, and so is zero where the contract cannot tell the two apart. */
  words: Record<string, string>;
  data: string;
}

export type World = Awaited<ReturnType<typeof newWorld>>;

/** A node of its own, with a contract that has the first document and the tokens 1 to `count`. Only the plain one takes a URI. */
export async function newWorld(standard: Standard, count = 40, documentUri?: string) {
  const node = await startNode();
  const accounts = (await node.rpc<string[]>("eth_accounts")).slice(0, 3).map((account) => account.toLowerCase());
  const signer = new JsonRpcSigner(node.provider, accounts[0]!);
  const isOurs = standard !== "slots";
  const dir = scratchDir();
  const tokensWith = (first: string) =>
    Array.from({ length: count }, (_, index) => ({
      id: index + 1,
      traits:
        index % 5 === 4
          ? {}
          : { Class: index % 3 === 0 ? first : "O'Brien", Level: index % 100, Awake: index % 2 === 0 },
    }));

  const slots = isOurs ? undefined : await deployMock("SlotTraitsERC721", signer, "Heroes", "HERO");
  async function publish(traits: object): Promise<{ address: string; document: TraitDocument }> {
    const collection = sampleCollection({
      config: isOurs ? { standard } : {},
      traits,
      tokens: tokensWith(traits === DOCUMENTS[2] ? "Warden" : "Ranger"),
    });
    const { document } = collection;
    if (slots === undefined) return { ...(await launch(dir, collection, signer, { relabel: true })), document };
    await slots.registerTraitKeys(document.traits.map(({ key }) => key));
    await slots.setTraitMetadataURI(
      documentUri ?? `data:application/json,${encodeURIComponent(stringifyJson(document.json))}`,
    );
    return { address: await slots.getAddress(), document };
  }
  const { address, document } = await publish(FIRST_TRAITS);
  await slots?.mintBatch(accounts[0]!, 1, count);

  const { abi } = await hre.artifacts.readArtifact(isOurs ? PRESETS[standard] : "SlotTraitsERC721");
  const contract = new Contract(address, abi, signer);
  const call = (name: string, ...args: unknown[]) => contract.getFunction(name).staticCall(...args);

  async function holdersOf(id: bigint): Promise<Record<string, bigint>> {
    if (standard !== "erc1155") {
      const owner: string | undefined = await call("ownerOf", id).catch((error) => {
        if (error.code !== "CALL_EXCEPTION") throw error;
      });
      return owner === undefined ? {} : { [owner.toLowerCase()]: 1n };
    }
    const amounts: bigint[] = await call("balanceOfBatch", accounts, [id, id, id]);
    return Object.fromEntries(accounts.flatMap((account, at) => (amounts[at] ? [[account, amounts[at]]] : [])));
  }

  const world = {
    ...{ standard, isOurs, node, accounts, address, contract, call, holdersOf, document },
    /** No id from here on has been minted. */
    nextId: BigInt(count + 1),
    head: async () => Number(await node.rpc("eth_blockNumber")),

    async publish(traits: object): Promise<void> {
      world.document = (await publish(traits)).document;
    },

    /** The ids that exist, by the contract's logs. */
    async liveIds(): Promise<bigint[]> {
      const holdings: Holdings = new Map();
      for (const log of await node.provider.getLogs({ address, fromBlock: 0, topics: [TRANSFER_TOPICS] })) {
        for (const event of decodeLog(log)) if (event.type === "transfer") applyTransfer(holdings, event);
      }
      return [...holdings.keys()];
    },

    /** The words of the tokens that exist at the end of a block, for the keys that the contract had then. */
    async wordsAt(blockTag: number): Promise<Map<bigint, Held["words"]>> {
      const ids = Array.from({ length: Number(world.nextId) }, (_, id) => BigInt(id));
      const words = new Map<bigint, Held["words"]>();
      if (isOurs) {
        const keys: string[] = [...(await call("getTraitKeys", { blockTag }))];
        const [tokenFlags, valueFlags, values] = await call("readTraits", ids, keys, { blockTag });
        const has = (flags: string, at: number, bit: number) => parseInt(flags.substr(2 + 2 * at, 2), 16) & bit;
        for (const id of ids.filter((id) => has(tokenFlags, Number(id), 8))) {
          const cells = keys.map((key, column) => [key, Number(id) * keys.length + column] as const);
          const set = cells.filter(([, at]) => has(valueFlags, at, 1));
          words.set(id, Object.fromEntries(set.map(([key, at]) => [key, values[at]])));
        }
        return words;
      }
      const uri: string = await call("getTraitMetadataURI", { blockTag });
      const keys = world.document.traits.filter(({ name }) => uri.includes(name)).map(({ key }) => key);
      for (const id of ids) {
        const values: string[] | undefined = await call("getTraitValues", id, keys, { blockTag }).catch((error) => {
          if (error.code !== "CALL_EXCEPTION") throw error;
        });
        if (values === undefined) continue;
        words.set(
          id,
          Object.fromEntries(keys.map((key, at) => [key, values[at]]).filter(([, word]) => word !== ZeroHash)),
        );
      }
      return words;
    },

    /** Every token as it is now. */
    async tokens(): Promise<Map<bigint, Held>> {
      const held = new Map<bigint, Held>();
      for (const [id, words] of await world.wordsAt(await world.head())) {
        held.set(id, { words, holders: await holdersOf(id), data: isOurs ? await call("readData", id) : ZeroHash });
      }
      return held;
    },

    /** Mines these calls in one block, in order, and tells which succeeded. */
    async mine(...calls: Call[]): Promise<{ hash: string; succeeded: boolean }[]> {
      await node.rpc("evm_setAutomine", false);
      const hashes: string[] = [];
      for (const [index, { name, args, from = accounts[0] }] of calls.entries()) {
        const data = contract.interface.encodeFunctionData(name, args);
        // The node mines the best-paying first.
        const gasPrice = `0x${(10n ** 10n - BigInt(index)).toString(16)}`;
        hashes.push(await node.rpc("eth_sendTransaction", { from, to: address, data, gas: "0x700000", gasPrice }));
      }
      await node.rpc("evm_mine");
      await node.rpc("evm_setAutomine", true);
      const receipts = await Promise.all(hashes.map((hash) => node.provider.getTransactionReceipt(hash)));
      return receipts.map((receipt) => ({ hash: receipt!.hash, succeeded: receipt!.status === 1 }));
    },

    /** Remembers this moment, and returns what goes back to it. */
    async mark(): Promise<() => Promise<void>> {
      const [id, { document, nextId }] = [await node.rpc("evm_snapshot"), world];
      return async () => {
        await node.rpc("evm_revert", id);
        Object.assign(world, { document, nextId });
      };
    },
  };
  return world;
}

export interface Call {
  name: string;
  args: unknown[];
  from?: string;
}
