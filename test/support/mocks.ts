import { ContractFactory, type Contract, type ContractRunner } from "ethers";
import type { Compiled } from "../../src/chain/contracts.js";
import { builtContract } from "./built.js";

/** A contract of test/mocks, built if it has to be. Typechain writes no bindings for those. */
export async function compiledMock(name: string): Promise<Compiled> {
  return (await builtContract(name))!;
}

export async function deployMock(name: string, runner: ContractRunner, ...args: unknown[]): Promise<Contract> {
  const { abi, bytecode } = await compiledMock(name);
  return (await new ContractFactory(abi, bytecode, runner).deploy(...args)) as Contract;
}
