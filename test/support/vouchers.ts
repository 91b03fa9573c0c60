import { id as keyOf, type JsonRpcSigner, type Signer } from "ethers";
import { DynamicERC721__factory, DynamicERC721A__factory, TraitVouchers__factory } from "../../src/bindings/index.js";
import { ROLES, writerRoleOf } from "../../src/chain/roles.js";
import { typedDataOf } from "../../src/chain/vouchers/format.js";
import { openVoucherSigner, submitVoucher, type SignedVoucher } from "../../src/chain/vouchers/index.js";
import { listOf, sampleCollection } from "./formats.js";
import { launchInline, newChain } from "./launch.js";
import { checkpoint, errorNamesOf } from "./refusals.js";
import { deployMock } from "./mocks.js";

export const voucherError = errorNamesOf(TraitVouchers__factory, DynamicERC721__factory, DynamicERC721A__factory);

const TRAITS = {
  Class: listOf(["Ranger", "Mage"], { mutability: "fixed" }),
  Level: { dataType: { type: "decimal", minValue: 0, maxValue: 99 } },
  Gold: { displayName: "Coins", dataType: { type: "decimal", minValue: 0, maxValue: 9999 } },
};

let shared: ReturnType<typeof deployGames> | undefined;

/** A collection of each standard with its voucher contract, as they were when first deployed. */
export async function games() {
  const rig = await (shared ??= deployGames());
  await rig.reset();
  return rig;
}
export type Games = Awaited<ReturnType<typeof games>>;

// The player holds the tokens 1 and 2. The server mints and writes every trait; the trainer writes Level alone.
async function deployGames() {
  const { provider, accounts } = await newChain();
  const [admin, serverKey, trainerKey, player, stranger] = accounts as [JsonRpcSigner, ...JsonRpcSigner[]];
  const keys = { admin, serverKey: serverKey!, trainerKey: trainerKey!, player: player!, stranger: stranger! };

  const gameOf = async (standard: string, amount?: number) => {
    const tokens = [1, 2].map((id) => ({ id, owner: keys.player.address, amount, traits: { Level: 1, Gold: 50 } }));
    const collection = sampleCollection({ config: { standard }, traits: TRAITS, tokens });
    const { contract: token, address } = await launchInline(collection, admin);
    const vouchers = await new TraitVouchers__factory(admin).deploy(token);
    for (const account of [vouchers, keys.serverKey]) {
      for (const role of [ROLES.minter, ROLES.writer]) await token.grantRole(role, account);
    }
    await token.grantRole(writerRoleOf(keyOf("Level")), keys.trainerKey);
    const signerFor = (key: Signer, signAs?: string) => openVoucherSigner(String(vouchers.target), key, { signAs });
    const read = async (tokenId: bigint, name: string) => Number(await token.getTraitValue(tokenId, keyOf(name)));
    const [server, trainer] = [await signerFor(keys.serverKey), await signerFor(keys.trainerKey)];
    return { token, address, vouchers, signerFor, read, server, trainer };
  };

  return {
    ...keys,
    provider,
    erc721: await gameOf("erc721"),
    erc721a: await gameOf("erc721a"),
    erc1155: await gameOf("erc1155", 3),
    wallet: await deployMock("ScriptedWallet", admin, keys.stranger),
    submit: (voucher: SignedVoucher) => submitVoucher(voucher, keys.stranger),
    reset: await checkpoint(provider),
  };
}

/** The voucher with other fields, under its old signature. */
export function altered<T extends SignedVoucher>(signed: T, fields: Partial<T["voucher"]>): T {
  return { ...signed, voucher: { ...signed.voucher, ...fields } };
}

/** The voucher signed anew, which lets a test sign what the library would not. */
export async function resigned<T extends SignedVoucher>(signed: T, key: Signer): Promise<T> {
  return { ...signed, signature: await key.signTypedData(...typedDataOf(signed)) };
}
