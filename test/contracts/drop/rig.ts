import { StandardMerkleTree } from "@openzeppelin/merkle-tree";
import { id as hashText, parseEther, toQuantity, ZeroHash, type Contract } from "ethers";
import { CodeStore } from "../../../src/chain/presentation/code-store.js";
import { packDeck } from "../../../src/traits/deck.js";
import { as, type Evm } from "../../support/evm.js";
import { numberSpec } from "../traits/TraitRegistry.behavior.js";

export const [ROW, LEVEL] = [hashText("Row"), hashText("Level")];
export const PRICE = parseEther("0.01");
export const DAY = 86_400;
export const [FRIENDS, PUBLIC] = [0, 1];
/** The blocks after a close in which the chosen one is mined and passed. */
export const DELAY = 131;

type Chain = Pick<Evm, "provider" | "deploy" | "admin" | "holder" | "other" | "operator" | "stranger">;

/** A token whose deck has the ids from 1, and in each row its own id as the fixed trait Row. It is not sealed. */
export async function tokenWithDeck(evm: Chain, preset: string, size: number, stored = size): Promise<Contract> {
  const token = await evm.deploy(preset, "Eggs", "EGG", evm.admin, ...(preset.endsWith("A") ? [1] : []));
  const traits = [
    { ...numberSpec(ROW), bits: 17, min: 1n, max: 100_000n, changeLimit: 0 },
    { ...numberSpec(LEVEL), bits: 7, min: 1n, max: 99n },
  ];
  await token.defineTraits(traits);
  const renderer = await evm.deploy("TraitRenderer");
  const store = new CodeStore(await renderer.getAddress());
  const rows = Array.from({ length: stored }, (_, index) => new Map([[ROW, BigInt(index + 1)]]).set(LEVEL, 1n));
  for (const { firstId, lastId, data } of packDeck({ index: 0, traits: traits as never }, 1n, rows)) {
    await renderer.store([data]);
    await token.attachDeck(0, firstId, lastId, [store.add(data)], renderer);
  }
  return token;
}

/** A sale whose allowlist phase is open: `holder` may buy two, and `other` five. The public phase follows in a day. */
export async function openDrop(evm: Chain, preset: string, { size = 20, reserve = 2, isShuffled = true } = {}) {
  const token = await tokenWithDeck(evm, preset, size);
  const [address, now] = [await token.getAddress(), Number((await latest(evm)).timestamp)];
  const entries = [evm.holder, evm.other].map(({ address: account }, index) => [address, FRIENDS, account, 5 * index]);
  const tree = StandardMerkleTree.of(entries, ["address", "uint256", "address", "uint256"]);
  const phases = [
    { start: now, end: now + DAY, price: PRICE, perWallet: 2, isPublic: false, allowlist: tree.root },
    { start: now + DAY, end: now + 2 * DAY, price: 2n * PRICE, perWallet: 12, isPublic: true, allowlist: ZeroHash },
  ];
  const sale = await evm.deploy("DropSale", token, evm.admin, evm.operator, reserve, phases);
  await token.sealDeck(sale, 1, size, isShuffled);
  if (reserve > 0) await sale.mintReserve(evm.admin, reserve);

  const travelTo = (time: number) => evm.provider.request({ method: "evm_mine", params: [time] });
  return {
    ...{ token, sale, phases, size, travelTo },
    proofOf: (index: number) => tree.getProof(index),
    goPublic: () => travelTo(now + DAY),
    buy: (buyer: Evm["admin"], quantity: number) =>
      as(sale, buyer).buy(PUBLIC, quantity, 0, [], { value: 2n * PRICE * BigInt(quantity) }),
  };
}

export const latest = ({ provider }: Pick<Evm, "provider">) =>
  provider.request({ method: "eth_getBlockByNumber", params: ["latest", false] });

/** Block by block: those that `hardhat_mine` skips have no hash. */
export async function mine({ provider }: Pick<Evm, "provider">, blocks: number): Promise<void> {
  for (let mined = 0; mined < blocks; mined++) await provider.request({ method: "evm_mine" });
}

export const skip = ({ provider }: Pick<Evm, "provider">, blocks: number) =>
  provider.request({ method: "hardhat_mine", params: [toQuantity(blocks)] });
