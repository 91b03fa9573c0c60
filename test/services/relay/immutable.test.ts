import { expect } from "chai";
import { parseJson, type JsonObject } from "../../../src/common/json.js";
import type { Sink } from "../../../src/services/relay/sink.js";
import { immutableSink } from "../../../src/services/relay/sinks/immutable.js";
import { HOLDER } from "../../support/formats.js";
import { immutableView, startImmutable, type ImmutableApi } from "../../support/immutable-api.js";

const sword = (level: number) => ({ name: "Sword", attributes: [{ trait_type: "Level", value: level }] });

describe("the relay's Immutable sink", () => {
  let api: ImmutableApi;
  let sink: Sink;
  beforeEach(async () => {
    api = await startImmutable(HOLDER, { windowMs: 50 });
    sink = immutableSink(api.endpoint, { stacks: true });
  });
  afterEach(() => api.close());

  /** Levels by token id, from 0. */
  const seed = (levels: number[]) => levels.forEach((level, id) => api.put(`${id}`, immutableView(sword(level))));
  const levels = () => [...api.stackOf.keys()].map((id) => api.metadataOf(+id)!.attributes![0]!.value);

  /** Pushes until every token is settled, as the relay does, and gives the refusals. */
  async function push(levels: Record<number, number>, more: Record<number, object> = {}) {
    const owed = new Set(Object.keys(levels).map(BigInt));
    const refused: Record<string, string> = {};
    while (owed.size > 0) {
      const tokens = [...owed].slice(0, sink.batchSize()).map((id) => {
        const json = { ...sword(levels[Number(id)]!), ...more[Number(id)] };
        return { id, block: 1, metadata: parseJson(JSON.stringify(json)) as JsonObject };
      });
      await sink.push(tokens, {
        accepted: (ids) => ids.forEach((id) => expect(owed.delete(id)).to.be.true),
        refused: (id, reason) => void (owed.delete(id), (refused[`${id}`] = reason)),
        note: () => undefined,
        signal: new AbortController().signal,
      });
    }
    return refused;
  }

  it("singles out the tokens that are refused, and delivers the rest", async () => {
    sink = immutableSink(api.endpoint);
    api.unknown.add("17").add("280");
    const refused = await push({ ...Array(300).fill(1) }, { 5: { description: "x".repeat(17_000) } });
    expect(refused).to.have.keys("5", "17", "280");
    expect(refused[17]).to.equal('it answered 404 "token 17 not found"');
    expect(api.tokenIds()).to.have.length(297);
    expect(api.count(400) + api.count(429)).to.equal(0);
  });

  it("leaves stacks alone unless asked", async () => {
    sink = immutableSink(api.endpoint);
    seed([1, 1]);
    await push([2, 2]);
    expect(api.requests).to.have.length(1);
    expect(api.tokenIds()).to.deep.equal([0, 1]);
  });

  it("refreshes a whole stack by its id, which it keeps, and a part of one by token ids", async () => {
    seed([...Array(600).fill(1), 5, 5, 5]);
    const stack = api.stackOf.get("0");
    await push([...Array(600).fill(2), 6, 6]);
    expect(levels()).to.deep.equal([...Array(600).fill(2), 6, 6, 5]);
    expect([api.stackIds(), api.tokenIds()]).to.deep.equal([[stack], [600, 601]]);
    expect(api.stackOf.get("599")).to.equal(stack);
  });

  it("sends many stacks ten at a time", async () => {
    const pairs = (from: number) => Array.from({ length: 50 }, (_, id) => from + (id >> 1));
    seed(pairs(0));
    await push(pairs(100));
    expect(levels()).to.deep.equal(pairs(100));
    expect([api.count(202), api.stackIds().length, api.tokenIds().length]).to.deep.equal([3, 25, 0]);
  });

  it("uses token ids for a stack that splits, joins another, or trades places with one", async () => {
    seed([1, 1, 2, 2, 3, 4, 4, 5, 5]);
    await push({ 0: 8, 1: 9, 2: 3, 3: 3, 5: 5, 6: 5, 7: 4, 8: 4 });
    expect(levels()).to.deep.equal([8, 9, 3, 3, 3, 5, 5, 4, 4]);
    expect([api.stackIds(), api.count(409)]).to.deep.equal([[], 0]);
  });

  it("lets only one of two stacks take on the same record", async () => {
    seed([1, 1, 2, 2, 2]);
    await push([7, 7, 7, 7, 7]);
    expect(levels()).to.deep.equal([7, 7, 7, 7, 7]);
    expect([api.stackIds().length, api.tokenIds(), api.count(409)]).to.deep.equal([1, [0, 1], 0]);
  });

  it("falls back to token ids on a conflict with a stack that has no tokens left", async () => {
    seed([9]);
    seed([1, 1, 2, 2]);
    await push([9, 9, 3, 3]);
    expect(levels()).to.deep.equal([9, 9, 3, 3]);
    expect(api.count(409)).to.be.above(0);
    expect([api.stackIds().length, api.tokenIds()]).to.deep.equal([1, [0, 1]]);
  });

  it("refreshes no stack that a token is still on its way into or out of", async () => {
    seed([1, 1, 2, 5, 5]);
    api.backlog.isPaused = true;
    await push({ 2: 1, 3: 6 });
    await push({ 0: 3, 1: 3, 3: 7, 4: 7 });
    api.backlog.jobs.forEach((job) => job());
    expect(levels()).to.deep.equal([3, 3, 1, 7, 7]);
    expect(api.stackIds()).to.be.empty;
  });

  it("uses token ids when the list of tokens cannot be had", async () => {
    seed([1, 1]);
    api.hooks.before = ({ method }) => (method === "GET" ? { status: 200, json: { result: "?" } } : undefined);
    await push([2, 2]);
    expect(api.tokenIds()).to.deep.equal([0, 1]);
  });
});
