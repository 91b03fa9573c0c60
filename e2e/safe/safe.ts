// The real Safe 1.5.0, and what its owners do with a Transaction Builder file.
import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { expect } from "chai";
import { concat, Contract, ContractFactory, dataLength, Interface, solidityPacked, ZeroAddress } from "ethers";
import { checksumOf } from "../../src/chain/safe/batch-file.js";
import type { TestNode } from "../../test/support/node.js";

const require = createRequire(import.meta.url);
const artifactOf = (path: string) =>
  require(`@safe-global/safe-smart-account/build/artifacts/contracts/${path}.sol/${path.split("/").at(-1)}.json`);

export type Safe = Awaited<ReturnType<typeof deploySafe>>;

/** A Safe of accounts 10 to 12, of which two sign. Account 13 pays for its transactions. */
export async function deploySafe(node: TestNode) {
  const payer = node.wallet(13);
  async function deploy(path: string, ...args: unknown[]) {
    const { abi, bytecode } = artifactOf(path);
    return (await (await new ContractFactory(abi, bytecode, payer).deploy(...args)).waitForDeployment()) as Contract;
  }
  const singleton = await deploy("Safe");
  const multiSend = await deploy("libraries/MultiSendCallOnly");
  const handler = await deploy("handler/CompatibilityFallbackHandler");
  const address = await (await deploy("proxies/SafeProxy", singleton.target)).getAddress();
  const safe = new Contract(address, singleton.interface, payer);
  const owners = [10, 11, 12].map((index) => node.wallet(index));
  const accounts = owners.map((owner) => owner.address);
  await (await safe.setup!(accounts, 2, ZeroAddress, "0x", handler.target, ZeroAddress, 0, ZeroAddress)).wait();
  const signers = owners.slice(1).sort((a, b) => (BigInt(a.address) < BigInt(b.address) ? -1 : 1));

  /** The signed arguments of `execTransaction` for a file. */
  async function sign(path: string) {
    const file = JSON.parse(readFileSync(path, "utf8"));
    const { checksum, ...meta } = file.meta;
    expect(checksumOf({ ...file, meta })).to.equal(checksum);
    expect([meta.createdFromSafeAddress, file.chainId]).to.deep.equal([address, String(node.provider.chainId)]);
    const packed = concat(file.transactions.map(pack));
    expect(file.transactions.length).to.be.at.most(100);
    expect(dataLength(packed)).to.be.at.most(60_000);
    const data = multiSend.interface.encodeFunctionData("multiSend", [packed]);
    const fields = [multiSend.target, 0, data, 1, 0, 0, 0, ZeroAddress, ZeroAddress];
    const hash = await safe.getTransactionHash!(...fields, await safe.nonce!());
    return [...fields, concat(signers.map((signer) => signer.signingKey.sign(hash).serialized))];
  }
  return {
    address,
    async run(files: string[]) {
      for (const path of files) {
        const receipt = await (await safe.execTransaction!(...(await sign(path)), { gasLimit: 2 ** 24 })).wait();
        expect(Number(receipt.gasUsed)).to.be.at.most(12_000_000);
      }
    },
    /** Whether the file would run now. */
    passes: async (path: string) =>
      safe.execTransaction!.staticCall(...(await sign(path)), { gasLimit: 2 ** 24 }).catch((error) => {
        if (error.code !== "CALL_EXCEPTION") throw error;
        return false;
      }),
  };
}

/** Encodes a call from its method and the texts of its arguments, and packs it for MultiSend. */
function pack({ to, value, contractMethod, contractInputsValues }) {
  const args = contractMethod.inputs.map(({ name, type }) => {
    const text = contractInputsValues[name];
    expect(text).to.be.a("string");
    return /^bool$|^tuple|\]$/.test(type) ? JSON.parse(text) : text;
  });
  const abi = new Interface([
    { type: "function", name: contractMethod.name, inputs: contractMethod.inputs, outputs: [] },
  ]);
  const data = abi.encodeFunctionData(contractMethod.name, args);
  return solidityPacked(["uint8", "address", "uint256", "uint256", "bytes"], [0, to, value, dataLength(data), data]);
}

/** The summaries that lie beside the files. */
export const summaryOf = (files: string[]) =>
  files.map((path) => readFileSync(path.replace(/json$/, "txt"), "utf8")).join("");

/** Plans a command for the Safe, runs its files, and checks that the same command then finds nothing to do. */
export async function through(safe: Safe, command: (flags: object) => Promise<Record<string, never>>) {
  const flags = { safe: safe.address };
  const planned = await command(flags);
  const files: string[] = planned.files!;
  expect(files).not.to.deep.equal([]);
  const summary = summaryOf(files);
  await safe.run(files);
  expect(await safe.passes(files.at(-1)!), "a second time").to.equal(false);
  const again = await command(flags);
  expect(again).to.deep.include({ files: [], transactions: 0 });
  return { planned, files, summary, again };
}
