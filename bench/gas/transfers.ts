import { Contract, ContractFactory, JsonRpcSigner, toQuantity } from "ethers";
import type { Compiled } from "../../src/chain/contracts.js";
import { launch } from "../../src/chain/launch/index.js";
import type { Standard } from "../../src/collection/config.js";
import type { SigningConnection } from "../../src/plugin/connection.js";
import { onChain } from "./presets.js";
import { gasOf, holder, lotsOf, standardCollection } from "./standard.js";
import { compiledMock } from "../../test/support/mocks.js";

const MINTED = 100;

export const BARE: Record<Standard, Compiled> = {
  erc721: await compiledMock("BareERC721"),
  erc721a: await compiledMock("BareERC721A"),
  erc1155: await compiledMock("BareERC1155"),
};

export interface TransferRows {
  /** With no traits, in lots of 20 to new holders, per token. */
  mintEach: number;
  /** Of the first token of a lot, to a new holder. An ERC-1155 has only the safe form. */
  transfer?: number;
  safeTransfer: number;
}

export function measureBare(compiled: Compiled, standard: Standard, network = "default"): Promise<TransferRows> {
  return onChain(network, async (chain) => {
    const token = await new ContractFactory(compiled.abi, compiled.bytecode, chain.signer).deploy();
    const mintEach = (await gasOf(token.getFunction("mint")(lotsOf(MINTED)))) / MINTED;
    return { mintEach, ...(await transfers(await token.getAddress(), standard, chain)) };
  });
}

export function measurePresetTransfers(standard: Standard, network = "default"): Promise<TransferRows> {
  return onChain(network, async (chain) => {
    const launchWith = (blank: boolean) =>
      launch("", standardCollection(standard, MINTED, { blank }), chain.signer, { temporary: true });
    const mintEach = Number((await launchWith(true)).steps.at(-1)?.gasUsed) / MINTED;
    return { mintEach, ...(await transfers((await launchWith(false)).address, standard, chain)) };
  });
}

async function transfers(
  address: string,
  standard: Standard,
  { provider }: SigningConnection,
): Promise<Omit<TransferRows, "mintEach">> {
  const send = async (lot: number, signature: string, ...more: unknown[]): Promise<number> => {
    await provider.send("hardhat_impersonateAccount", [holder(lot)]);
    await provider.send("hardhat_setBalance", [holder(lot), toQuantity(10n ** 20n)]);
    const token = new Contract(address, [`function ${signature}`], new JsonRpcSigner(provider, holder(lot)));
    return gasOf(
      token.getFunction(signature)(holder(lot), holder(MINTED + lot), lotsOf(MINTED)[lot]?.firstId, ...more),
    );
  };
  if (standard === "erc1155")
    return { safeTransfer: await send(1, "safeTransferFrom(address,address,uint256,uint256,bytes)", 1, "0x") };
  return {
    transfer: await send(1, "transferFrom(address,address,uint256)"),
    safeTransfer: await send(2, "safeTransferFrom(address,address,uint256)"),
  };
}
