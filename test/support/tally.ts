import { expect } from "chai";
import { Contract, Interface, type Provider } from "ethers";
import hre from "hardhat";
import type { Job, Sender } from "../../src/rpc/sender/index.js";

const { abi, bytecode } = await hre.artifacts.readArtifact("Tally");
export const tallyAbi = new Interface(abi);
export const tallyCode: string = bytecode;

export async function deployTally(sender: Sender): Promise<string> {
  let address = "";
  await sender.deploy("Tally", tallyCode, async (deployed) => void (address = deployed));
  return address;
}

/** Counts items `from` to `from + count - 1`. An item costs about 22,500 gas, and as much again per unit of weight. */
export function tallyJob(
  to: string,
  count: number,
  options: { from?: number; weight?(item: number): number; ordered?: boolean } = {},
): Job {
  const { from = 0, weight = () => 0, ordered } = options;
  return {
    label: "Counting",
    count,
    ordered,
    placeOf: (index) => `row ${from + index}`,
    request(start, end) {
      const weights = Array.from({ length: end - start }, (_, index) => weight(from + start + index));
      return { to, data: tallyAbi.encodeFunctionData(ordered ? "countInOrder" : "count", [from + start, weights]) };
    },
  };
}

/** Does what the chain shows as missing of the first `count` items, as a second run of a command would. */
export async function finishTally(sender: Sender, provider: Provider, to: string, count: number, weight = 0) {
  const done: boolean[] = [...(await new Contract(to, tallyAbi, provider).done!(count))];
  for (let from = done.indexOf(false); from >= 0;) {
    const end = done.includes(true, from) ? done.indexOf(true, from) : count;
    await sender.run(tallyJob(to, end - from, { from, weight: () => weight }));
    from = done.indexOf(false, end);
  }
}

/** Each of `count` items is done exactly once. */
export async function expectTally(provider: Provider, address: string, count: number): Promise<void> {
  const tally = new Contract(address, tallyAbi, provider);
  expect({ total: await tally.total!(), repeats: await tally.repeats!() }).to.deep.equal({
    total: BigInt(count),
    repeats: 0n,
  });
}

export function explainTally(data: string): string | undefined {
  const error = tallyAbi.parseError(data);
  return error?.name === "Refused" ? `item ${error.args[0]} is refused` : undefined;
}
