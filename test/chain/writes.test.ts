import { expect } from "chai";
import { id as keyOf, JsonRpcSigner } from "ethers";
import * as fc from "fast-check";
import { readLayout, readTokens } from "../../src/chain/reader.js";
import { bulkJob, tokenJob, type Write } from "../../src/chain/writes/calls.js";
import { planChanges } from "../../src/chain/writes/index.js";
import { cheapestSteps, stepsByToken } from "../../src/chain/writes/plan.js";
import { groupBy, runsOf } from "../../src/common/batches.js";
import type { Job } from "../../src/rpc/sender/index.js";
import { sampleCollection } from "../support/formats.js";
import { launchInline, newChain } from "../support/launch.js";

const number = (traitkit = {}) => ({ dataType: { type: "decimal", minValue: 0, maxValue: 4000 }, traitkit });
const TRAITS = {
  A: number(),
  B: number(),
  C: number(),
  D: number(),
  Own: number({ ownColumn: true }),
  Few: number({ mutability: 3 }),
};
const COUNT = 96;
const ids = (count: number, step = 1) => Array.from({ length: count }, (_, index) => index * step);

/** New values by id. Every value starts at 0. */
type Case = [id: number, values: Record<string, number>][];
const each = (list: number[], values: (id: number) => Case[0][1]): Case => list.map((id) => [id, values(id)]);

const CASES: Record<string, Case> = {
  "one value": [[5, { A: 1 }]],
  "four traits of one token": [[5, { A: 1, B: 2, C: 3, D: 4 }]],
  "two tokens with four traits": each([5, 50], (id) => ({ A: id, B: id, C: id, D: id })),
  "a short run": each(ids(3), (id) => ({ A: id + 1 })),
  "scattered ids": each(ids(12, 7), (id) => ({ A: id + 1 })),
  "a range of different values": each(ids(COUNT), (id) => ({ A: id + 1 })),
  "a range of one value": each(ids(COUNT), () => ({ Own: 7 })),
  "a range of one value for a limited trait": each(ids(40), () => ({ Few: 7 })),
  "a whole file in which a third differs": each(ids(COUNT), (id) => ({ A: id % 3 === 0 ? id + 1 : 0 })),
  "a reset, a ranking and one hero": each(ids(COUNT), (id) => ({
    A: id < 64 ? 9 : id,
    ...(id === 9 && { B: 1, C: 1, D: 1 }),
  })),
};

const CHAINS = {
  "an ERC-721": { config: {}, cases: Object.keys(CASES) },
  "an ERC-721 with a burned token": { config: {}, cases: ["a range of different values"] },
  "a hosted ERC-1155": {
    config: { standard: "erc1155", metadata: { mode: "hosted", uri: "https://heroes.test/{id}" } },
    cases: ["two tokens with four traits", "a whole file in which a third differs"],
  },
};

for (const [title, { config, cases }] of Object.entries(CHAINS)) {
  describe(`the cheapest mix of setters on ${title}`, () => {
    const zeros = Object.fromEntries(Object.keys(TRAITS).map((name) => [name, 0]));
    const collection = sampleCollection({
      config,
      traits: TRAITS,
      tokens: ids(COUNT + 1).map((id) => ({ id, traits: zeros })),
    });
    let chain: Awaited<ReturnType<typeof newChain>>;
    let launched: Awaited<ReturnType<typeof launchInline>>;
    let from: string;

    before(async () => {
      chain = await newChain();
      from = (chain.signer as JsonRpcSigner).address;
      launched = await launchInline(collection, chain.signer);
      const burn = `${keyOf("burn(uint256)").slice(0, 10)}${COUNT.toString(16).padStart(64, "0")}`;
      if (title.includes("burned")) await chain.signer.sendTransaction({ to: launched.address, data: burn });
    });
    after(() => chain.close());

    /** The gas that the jobs use, after a check that they make the writes. The chain is left as it was. */
    async function measure(jobs: Job[], writes: Write[]): Promise<number> {
      const snapshot = await chain.provider.send("evm_snapshot", []);
      let gas = 0;
      for (const job of jobs) {
        const hash = await chain.provider.send("eth_sendTransaction", [
          { from, ...job.request(0, job.count), gas: "0xf00000" },
        ]);
        gas += Number((await chain.provider.getTransactionReceipt(hash as string))!.gasUsed);
      }
      for (const [key, all] of groupBy(writes, (write) => write.key)) {
        const states = await readTokens(
          launched.contract,
          all.map(({ id }) => id),
          [key],
        );
        expect(states.map(({ words }) => words.get(key))).to.deep.equal(all.map(({ word }) => word));
      }
      await chain.provider.send("evm_revert", [snapshot]);
      return gas;
    }

    for (const name of cases) {
      it(`costs no more than any one kind of setter for ${name}`, async () => {
        const to = launched.address;
        const changes = CASES[name]!.map(([id, values]) => ({
          id: BigInt(id),
          place: "",
          values: new Map(Object.entries(values)),
        }));
        const writes = changes.flatMap(({ id, values }) =>
          [...values].map(([trait, value]) => ({
            id,
            key: keyOf(trait),
            word: BigInt(value),
            place: "",
            differs: value !== 0,
          })),
        );
        const byTrait = [...groupBy(writes, (write) => write.key).values()];
        const runs = (alike: boolean) =>
          byTrait.flatMap((all) => runsOf(all, (a, b) => b.id === a.id + 1n && (!alike || a.word === b.word)));
        const alternatives = [
          stepsByToken(writes).map((step) => tokenJob(step.writes, to)),
          byTrait.map((all) =>
            bulkJob(
              "listed",
              all.filter(({ differs }) => differs),
              to,
            ),
          ),
          runs(false).map((run) => bulkJob("ranged", run, to)),
          runs(true).map((run) => bulkJob("filled", run, to)),
        ];

        const { jobs } = await planChanges(launched.contract, collection.document.traits, changes, from);
        const planned = await measure(jobs, writes);
        // One with so many transactions that their base price alone is more needs no measuring.
        for (const other of alternatives.filter(({ length }) => length * 21_000 < planned)) {
          expect(planned).to.be.at.most(await measure(other, writes));
        }
      });
    }

    if (title !== "an ERC-721") return;
    it("makes each write that differs exactly once, in a call that suits its setter", async () => {
      const layout = await readLayout(launched.contract);
      const run = fc.record({
        gap: fc.nat(2),
        length: fc.integer({ min: 1, max: 60 }),
        period: fc.integer({ min: 1, max: 70 }),
      });
      const property = fc.property(
        fc.array(fc.array(run, { maxLength: 5 }), { maxLength: 6 }),
        fc.boolean(),
        (traits, emitsUri) => {
          const writes = traits.flatMap((runs, index) => {
            let id = 0n;
            return runs.flatMap(({ gap, length, period }) => {
              id += BigInt(gap);
              const write = (at: number) => ({
                id: id++,
                key: layout[index]!.key,
                word: BigInt(Math.floor(at / period)),
                place: "",
              });
              return ids(length).map((at) => ({ ...write(at), differs: (at + 1) % (period + 1) !== 0 }));
            });
          });
          const steps = cheapestSteps(writes, { layout, emitsUri });
          const made = steps.flatMap((step) => step.writes).filter(({ differs }) => differs);
          expect([made.length, new Set(made).size]).to.deep.equal(
            Array(2).fill(writes.filter(({ differs }) => differs).length),
          );
          for (const {
            setter,
            writes: [first, ...rest],
          } of steps) {
            const suits = rest.every(({ id, key, word }, index) =>
              setter === "token"
                ? id === first!.id
                : key === first!.key &&
                  (setter.startsWith("listed") || id === first!.id + BigInt(index + 1)) &&
                  (setter === "listed" || setter === "ranged" || word === first!.word),
            );
            expect(suits, setter).to.equal(true);
          }
        },
      );
      await fc.assert(property, { seed: 4, numRuns: 100 });
    });
  });
}
