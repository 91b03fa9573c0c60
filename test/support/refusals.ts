import { expect } from "chai";
import { Interface, type InterfaceAbi } from "ethers";
import { faultOf, revertDataOf } from "../../src/rpc/node-errors.js";

/** What a call reverted with. Fails if it did not revert. */
export async function revertDataIn(call: Promise<unknown>): Promise<string> {
  const error = await call.then(
    () => expect.fail("It did not revert."),
    (thrown: Error) => thrown,
  );
  const fault = faultOf(error) ?? faultOf(error.cause);
  const data = fault && revertDataOf(fault);
  if (data === undefined) throw error;
  return data;
}

/** A function that gives the name of the error, from any of these contracts, that a call reverted with. */
export function errorNamesOf(...contracts: { abi: InterfaceAbi }[]) {
  const abis = contracts.map(({ abi }) => new Interface(abi));
  return async (call: Promise<unknown>): Promise<string> => {
    const data = await revertDataIn(call);
    return abis.map((abi) => abi.getError(data.slice(0, 10))?.name).find(Boolean) ?? data;
  };
}

/** Brings the chain back to its present state, any number of times. */
export async function checkpoint(provider: { send(method: string, params: unknown[]): Promise<unknown> }) {
  let id = await provider.send("evm_snapshot", []);
  return async () => {
    await provider.send("evm_revert", [id]);
    id = await provider.send("evm_snapshot", []);
  };
}
