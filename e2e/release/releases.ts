import { cpSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect } from "chai";
import { scratchDir } from "../../test/support/formats.js";
import { nft } from "../../test/support/nft.js";
import { keyOf, runtimeOn, type TestNode } from "../../test/support/node.js";
import { CHAIN_ID, type History, startChain } from "./chain.js";

const FIXTURES = join(import.meta.dirname, "fixtures");
/** The commands that would wait for a second block, which nothing here makes. */
const CONFIRMING = ["launch", "set", "update", "freeze", "roles", "relay"];

export const jsonAt = (...path: string[]) => JSON.parse(readFileSync(join(...path), "utf8"));

/** Each release by its commit, with the folder of what it stored and offered. */
export const RELEASES = readdirSync(FIXTURES).map((commit) => ({ commit, fixtures: join(FIXTURES, commit) }));

/**
 * Sends a release's own signed transactions to a new node, and copies one of its collection folders. Call it in a
 * `describe`: each test starts from chain and folder as the release left them.
 */
export function leftBy(fixtures: string, collection: string, account = 0) {
  const history: History = jsonAt(fixtures, "history.json");
  const code: Record<string, string> = jsonAt(fixtures, "code.json");
  const stored = join(fixtures, "collections", collection);
  const record = jsonAt(stored, `deployments/${CHAIN_ID}.json`);
  const rig = { code, record, address: record.token.address as string, dir: "", node: {} as TestNode };
  const replayedHashes = new Map<string, string>();
  let runtime: Awaited<ReturnType<typeof runtimeOn>>;
  let snapshot: unknown;

  before(async () => {
    const node = (rig.node = await startChain(history.hardfork));
    for (const text of history.transactions) {
      const raw = text.replace(/\{(\w+)\}/, (_, name) => code[name]!.slice(2));
      await node.rpc("eth_sendRawTransaction", raw);
    }
    for (const [number, hash] of history.blocks.entries()) {
      replayedHashes.set(hash, (await node.provider.getBlock(number))!.hash!);
    }
    runtime = await runtimeOn(node.url, { accounts: [keyOf(account)] });
  });
  beforeEach(async () => {
    snapshot = await rig.node.rpc("evm_snapshot");
    cpSync(stored, (rig.dir = scratchDir()), { recursive: true });
    // The replay has the same state in blocks of other hashes, and a journal and a relay know their chain by those.
    for (const file of readdirSync(join(rig.dir, "deployments"))) {
      const path = join(rig.dir, "deployments", file);
      writeFileSync(
        path,
        readFileSync(path, "utf8").replace(/0x[0-9a-f]+/g, (hex) => replayedHashes.get(hex) ?? hex),
      );
    }
  });
  afterEach(() => rig.node.rpc("evm_revert", snapshot));
  after(() => rig.node.close());

  const attempt = (verb: string, args: object = {}) =>
    nft(verb, { dir: rig.dir, ...(CONFIRMING.includes(verb) && { confirmations: "1" }), ...args }, runtime);

  return Object.assign(rig, {
    attempt,
    /** The `--json` of a command of today's toolkit, which must succeed. */
    async run(verb: string, args: object = {}) {
      const { stdout, stderr, failed } = await attempt(verb, { json: true, ...args });
      expect(failed, stdout + stderr).to.equal(false);
      return JSON.parse(stdout);
    },
    /** What a command says when it fails. */
    async refusal(verb: string, args: object) {
      const { stderr, failed } = await attempt(verb, args);
      expect(failed, stderr).to.equal(true);
      return stderr;
    },
    edit(file: string, change: (text: string) => string) {
      writeFileSync(join(rig.dir, file), change(readFileSync(join(rig.dir, file), "utf8")));
    },
  });
}
