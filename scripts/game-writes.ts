// `npx hardhat run scripts/game-writes.ts`: a game's server signs vouchers, and a player submits and pays for them.
import { id as keyOf, Wallet } from "ethers";
import hre from "hardhat";
import { DynamicERC721__factory, TraitVouchers__factory } from "../src/bindings/index.js";
import { launchCollection } from "../src/chain/launch/index.js";
import { ROLES, writerRoleOf } from "../src/chain/roles.js";
import { openVoucherSigner, submitVoucher } from "../src/chain/vouchers/index.js";
import { messageOf } from "../src/common/errors.js";
import { connectEmbedded } from "../src/plugin/connection.js";

const { provider, close } = await connectEmbedded(hre, "default", { signer: false });
const [owner, player] = [await provider.getSigner(0), await provider.getSigner(1)];
const serverKey = Wallet.createRandom(provider);

const heroes = DynamicERC721__factory.connect(
  (await launchCollection("examples/heroes", owner, { temporary: true })).address,
  owner,
);
const vouchers = await new TraitVouchers__factory(owner).deploy(heroes);
for (const account of [vouchers, serverKey]) {
  await heroes.grantRole(ROLES.minter, account);
  await heroes.grantRole(writerRoleOf(keyOf("Level")), account);
}
const level = async (): Promise<bigint> => BigInt(await heroes.getTraitValue(1000, keyOf("Level")));

const server = await openVoucherSigner(await vouchers.getAddress(), serverKey);
const recruit = await server.signMint(player.address, 1000n, { Class: "Mage", Element: "Fire", Level: 1 });
const older = await server.signUpdate(1000n, { Level: 2 }, { holder: player.address });
const newer = await server.signUpdate(1000n, { Level: 3 }, { holder: player.address });

await submitVoucher(recruit, player);
await submitVoucher(newer, player);
console.log(`The player minted hero 1000, and raised it to level ${await level()}.`);
for (const voucher of [newer, older]) {
  await submitVoucher(voucher, player).catch((error: unknown) => console.log(`Refused: ${messageOf(error)}`));
}

await heroes.adjustTrait(1000, keyOf("Level"), 2);
console.log(`The owner added 2 to whatever it was: level ${await level()}.`);
await close();
