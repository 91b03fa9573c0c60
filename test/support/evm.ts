import { expect } from "chai";
import { Interface, Result, ZeroHash, type Contract, type ContractTransactionResponse } from "ethers";
import hre from "hardhat";
import type { LaunchOptions } from "../../src/chain/launch/index.js";
import type { Collection } from "../../src/collection/collection.js";
import { connectEmbedded } from "../../src/plugin/connection.js";
import { textToWord, wordToHex } from "../../src/traits/word.js";
import { launchInline } from "./launch.js";

/** A bytes32: a number in two's complement, or left-aligned text. */
export function word(value: number | bigint | string): string {
  return wordToHex(typeof value === "string" ? textToWord(value) : BigInt.asUintN(256, BigInt(value)));
}

export const UNSET = ZeroHash;

/** Instrumented contracts take several times the gas. */
export const isCoverage = hre.globalOptions.coverage;

const DECODED = [
  "DynamicERC721",
  "DynamicERC721A",
  "DynamicERC1155",
  "DeckLoader",
  "TraitRenderer",
  "BlueprintDecoder",
  "MintForProxy",
  "GameCurrency",
  "DropSale",
  "FileSequencer",
  "ProbingReceiver",
  "Reenterer",
];
let abi: Interface;

async function openEvm() {
  const artifacts = await Promise.all(DECODED.map((name) => hre.artifacts.readArtifact(name)));
  abi = new Interface(artifacts.flatMap((each) => each.abi.filter(({ type }) => type === "error" || type === "event")));
  // With a fixed gas limit, a transaction runs once: an estimate would run it several times more.
  const connection = await connectEmbedded(hre, "default", { signer: true }, { gas: isCoverage ? 2e9 : 16e6 });
  const { ethers, provider } = connection.hardhat!;
  const [admin, holder, other, operator, stranger] = await ethers.getSigners();
  const deploy = (name: string, ...args: unknown[]) => ethers.deployContract(name, args) as Promise<Contract>;
  const at = (name: string, address: string) => ethers.getContractAt(name, address) as Promise<Contract>;
  const launch = async (collection: Collection, options?: LaunchOptions) => {
    const { address, record } = await launchInline(collection, connection.signer!, options);
    return { token: await at(record.token.contract, address), record };
  };
  return { ethers, provider, admin, holder, other, operator, stranger, deploy, at, launch };
}

export type Evm = Awaited<ReturnType<typeof openEvm>>;
let opened: Promise<Evm> | undefined;

/**
 * Runs `setUp` once for the enclosing `describe`, on the chain that the contracts' tests share, and takes that chain
 * back to the same state after each test. The result is filled in by the time that a test runs.
 */
export function useFixture<T extends object>(setUp: (evm: Evm) => Promise<T> | T): Evm & T {
  const fixture = {} as Evm & T;
  let snapshot: unknown;
  before(async () => {
    const evm = await (opened ??= openEvm());
    Object.assign(fixture, evm, await setUp(evm));
  });
  beforeEach(async () => void (snapshot = await fixture.provider.request({ method: "evm_snapshot" })));
  afterEach(() => fixture.provider.request({ method: "evm_revert", params: [snapshot] }));
  return fixture;
}

/** The contract, with its calls sent from another account. */
export function as(contract: Contract, signer: Evm["admin"]): Contract {
  return contract.connect(signer) as Contract;
}

/** Arguments in a form that compares: numbers as bigints, accounts and contracts as addresses. */
export function plain(value: unknown): unknown {
  if (value instanceof Result || Array.isArray(value)) return [...value].map(plain);
  if (typeof value === "number") return BigInt(value);
  const { address, target } = Object(value);
  return address ?? target ?? value;
}

/** Revert data as the error's name and arguments. */
export function errorIn(data: string): unknown[] {
  const error = abi.parseError(data);
  return error === null ? [data] : [error.name, ...error.args].map(plain);
}

/** The name and arguments of the error with which a call reverts; undefined if it succeeds. */
export function refusalOf(call: Promise<unknown>): Promise<unknown[] | undefined> {
  return call.then(
    () => undefined,
    (error) => (typeof error.data === "string" ? errorIn(error.data) : Promise.reject(error)),
  );
}

/** Asserts that a call reverts with this error and these arguments. */
export async function refuses(call: Promise<unknown>, name: string, ...args: unknown[]): Promise<void> {
  expect(await refusalOf(call)).to.deep.equal(plain([name, ...args]));
}

/** A transaction's events, each as its name and arguments. */
export async function eventsOf(sent: Promise<ContractTransactionResponse>): Promise<unknown[][]> {
  const { logs } = (await (await sent).wait())!;
  return logs.map((log) => abi.parseLog(log)!).map(({ name, args }) => [name, ...args].map(plain));
}

/** Asserts that a transaction emits these events and no other, in this order. */
export async function emits(sent: Promise<ContractTransactionResponse>, ...events: unknown[][]): Promise<void> {
  expect(await eventsOf(sent)).to.deep.equal(plain(events));
}

/** Asserts what a view returns. */
export async function returns(call: Promise<unknown>, expected: unknown): Promise<void> {
  expect(plain(await call)).to.deep.equal(plain(expected));
}
