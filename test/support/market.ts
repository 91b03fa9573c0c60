import { ItemType } from "@opensea/seaport-js";
import { id as keyOf, MaxUint256, toBeHex, ZeroHash, type JsonRpcSigner } from "ethers";
import { deploySeaport } from "../../scripts/local-seaport.js";
import { DynamicERC1155__factory, DynamicERC721__factory } from "../../src/bindings/index.js";
import { TraitZone__factory } from "../../src/bindings/index.js";
import { listOf, sampleCollection } from "./formats.js";
import { launchInline, newChain } from "./launch.js";
import { checkpoint, errorNamesOf } from "./refusals.js";
import { deployMock } from "./mocks.js";

export const CHARGES = keyOf("Charges");
export const word = (value: bigint | number) => toBeHex(value, 32);
export const zoneError = errorNamesOf(TraitZone__factory, DynamicERC721__factory);

/** Wands, whose holder spends their charges. Only Charges has a sale rule. */
export const WAND_TRAITS = {
  Charges: {
    dataType: { type: "decimal", minValue: 0, maxValue: 9 },
    validateOnSale: "requireUintGte",
    tokenOwnerCanUpdateValue: true,
  },
  Wood: listOf(["Oak", "Yew"]),
  Luck: { dataType: { type: "decimal", signed: true, decimals: 1, minValue: -5, maxValue: 5 } },
  Cursed: { dataType: { type: "boolean" } },
};

let shared: ReturnType<typeof deployMarket> | undefined;

/** Seaport, the zone and three tokens on one chain, as they were when first deployed. */
export async function market() {
  const rig = await (shared ??= deployMarket());
  await rig.reset();
  return rig;
}
export type Market = Awaited<ReturnType<typeof market>>;

// The seller has the wands 1 to 3 of each kind, and the seller's contract wallet has 4. All have 5 charges.
async function deployMarket() {
  const { provider, accounts } = await newChain();
  const [admin, seller, buyer] = accounts as [JsonRpcSigner, JsonRpcSigner, JsonRpcSigner];
  const { seaport, coin, clientOf } = await deploySeaport(admin);
  const zoneContract = await new TraitZone__factory(admin).deploy();
  const wallet = await deployMock("ScriptedWallet", seller, seller);

  const launchWands = async (standard: string, amount?: number) => {
    const traits = { Charges: 5, Wood: "Oak", Luck: -1.5 };
    const tokens = [1, 2, 3, 4].map((id) => ({ id, owner: id < 4 ? seller.address : wallet.target, amount, traits }));
    return (await launchInline(sampleCollection({ config: { standard }, traits: WAND_TRAITS, tokens }), admin)).address;
  };
  const wands = DynamicERC721__factory.connect(await launchWands("erc721"), seller);
  const copies = DynamicERC1155__factory.connect(await launchWands("erc1155", 4), seller);
  const plain = await deployMock("SlotTraitsERC721", seller, "Plain", "PLAIN");
  await plain.registerTraitKeys([CHARGES]);
  await plain.mintBatch(seller, 1, 1);
  await plain.setTrait(1, CHARGES, word(5));
  await plain.setTraitMetadataURI(await wands.getTraitMetadataURI());

  const approveAll = wands.interface.encodeFunctionData("setApprovalForAll", [seaport.target, true]);
  for (const token of [wands, copies, plain]) {
    await seller.sendTransaction({ to: token, data: approveAll });
    await wallet.execute(token, approveAll);
  }
  await coin.getFunction("mint")(buyer, 1000);
  await coin.connect(buyer).getFunction("approve")(seaport, MaxUint256);

  /** Signs an order with seaport-js. With `offerer`, the account signs for that ERC-1271 wallet. */
  const sign = async (account: JsonRpcSigner, input: object, offerer = account.address) => {
    const signer = Object.assign(Object.create(account), { getAddress: async () => offerer });
    const useCase = await clientOf(signer).createOrder({ startTime: 0, ...input } as never, offerer);
    return useCase.executeAllActions();
  };
  const fill = async (account: JsonRpcSigner, input: object) => {
    const sent = await (await clientOf(account).fulfillOrder(input as never)).executeAllActions();
    return (await provider.getTransactionReceipt(sent.hash))!;
  };

  return {
    ...{ provider, admin, seller, buyer, seaport, coin, clientOf, zoneContract, wallet, wands, copies, plain },
    ...{ sign, fill, zone: String(zoneContract.target), reset: await checkpoint(provider) },
    coins: (amount: number) => ({ token: coin.target, amount: String(amount) }),
    coinsOf: (account: unknown): Promise<bigint> => coin.getFunction("balanceOf")(account),
  };
}

/** An NFT as seaport-js takes it: an ERC-1155 if it has an amount, and any id if it has none. */
export function nftItem(token: string, tokenId?: bigint, amount?: number) {
  const kind =
    amount === undefined ? { itemType: ItemType.ERC721 } : { itemType: ItemType.ERC1155, amount: `${amount}` };
  return { ...kind, token, ...(tokenId === undefined ? { criteria: ZeroHash } : { identifier: String(tokenId) }) };
}

/** A signed order as Seaport's advanced routes take it. */
export function advanced(order: object, extraData = "0x") {
  return { ...order, numerator: 1n, denominator: 1n, extraData };
}

/** A fulfillment of `matchAdvancedOrders`: the first offer item of one order meets the first wish of another. */
export function transfer(fromOrder: number, toOrder: number) {
  return {
    offerComponents: [{ orderIndex: fromOrder, itemIndex: 0 }],
    considerationComponents: [{ orderIndex: toOrder, itemIndex: 0 }],
  };
}
