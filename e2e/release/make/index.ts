// `npx tsx e2e/release/make/index.ts <built checkout of a release>` runs that release, and keeps what it stored and
// offered in e2e/release/fixtures/<its commit>/.
import { type ChildProcess, execFile, execFileSync } from "node:child_process";
import { cpSync, existsSync, readFileSync } from "node:fs";
import { basename, join, resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { promisify } from "node:util";
import { Transaction } from "ethers";
import { putFiles, scratchDir } from "../../../test/support/formats.js";
import { startProxy } from "../../../test/support/rpc-proxy.js";
import { commandLine, type History, serving, startChain } from "../chain.js";
import { commandSurface } from "../surface/commands.js";
import { contractSurface } from "../surface/contracts.js";
import { librarySurface } from "../surface/library.js";
import { routeSurface } from "../surface/routes.js";
import { snapshotOf } from "../surface/snapshot.js";
import { complete, CUT_OFF, LAUNCHED, writeSource } from "./collections.js";

const HARDFORK = "osaka";
const DEPLOYED = [
  ...["DynamicERC721", "DynamicERC721A", "DynamicERC1155"],
  ...["TraitRenderer", "BlueprintDecoder", "TraitVouchers", "TraitZone"],
];
const AT_ONCE = ["--confirmations", "1"];

if (process.argv[2] === undefined) throw new Error("Give the path of a built checkout of the release.");
const root = resolve(process.argv[2]);
const git = (...args: string[]) => execFileSync("git", args, { cwd: root, encoding: "utf8" }).trim();
if (git("status", "--porcelain", "--untracked-files=no") !== "") throw new Error(`${root} differs from its commit.`);
const target = join(import.meta.dirname, "../fixtures", git("rev-parse", "--short=7", "HEAD"));
if (existsSync(target)) throw new Error(`${target} exists. What a release stored never changes.`);

const load = (path: string) => import(pathToFileURL(join(root, path)).href);
const bindings = await load("dist/bindings/index.js");
const code: Record<string, string> = Object.fromEntries(
  DEPLOYED.map((name) => [name, bindings[`${name}__factory`].bytecode]),
);
const made = scratchDir();
const keep = (file: string, json: unknown) => putFiles(made, { [file]: `${JSON.stringify(json, null, 1)}\n` });
const node = await startChain(HARDFORK);
// As a public node does, it hides the id of the running node, which a journal would be bound to.
const proxy = await startProxy(node.url, { public: true });
let running: ChildProcess;

async function nft(args: string[], account = 0): Promise<string> {
  console.error(`nft ${args[0]} ${basename(args[1]!)}`);
  const line = commandLine(root, proxy.url, args, account);
  const ended = promisify(execFile)(process.execPath, line.args, { cwd: root, env: line.env });
  running = ended.child;
  return (await ended).stdout;
}

async function prepare(name: string, config: { standard: string }): Promise<string> {
  const [source, dir] = [scratchDir(), join(made, "collections", name)];
  writeSource(source, config.standard);
  const flags = ["--traits", join(source, "traits.json"), "--standard", config.standard, "--name", "Heroes"];
  await nft(["import", join(source, "tokens.json"), "--out", dir, ...flags]);
  complete(dir, config);
  await nft(["publish", dir]);
  return dir;
}

/** Leaves the relay with token 2 owed to `near` alone, and with a change of token 3 that it has not read. */
async function operate(name: string, dir: string): Promise<void> {
  await nft(["launch", dir, ...AT_ONCE]);
  await nft(["roles", dir, "grant", "writer:Level", node.wallet(1).address, ...AT_ONCE]);
  await nft(["freeze", dir, "--tokens", "4", "--yes", ...AT_ONCE]);
  await nft(["relay", dir, "--once", "--to", "jsonl,near", ...AT_ONCE]);
  await nft(["set", dir, "2", "Level=20", ...AT_ONCE]);
  await nft(["relay", dir, "--once", "--to", "jsonl", ...AT_ONCE]);
  await nft(["set", dir, "3", "Weapon=Sword", ...AT_ONCE]);
  const shown = {};
  for (const id of ["1", "2", "3", "4"]) shown[id] = JSON.parse(await nft(["show", dir, id, "--json"]));
  keep(`shown/${name}.json`, shown);
}

/** Kills the launch when it has written the call to its journal, and before the node has it. */
async function cutOff(dir: string, account: number, call: string): Promise<void> {
  const { selector } = bindings.DynamicERC721__factory.createInterface().getFunction(call);
  proxy.options.before = ({ method, params }) => {
    if (method !== "eth_sendRawTransaction" || !Transaction.from(`${params[0]}`).data.startsWith(selector)) return;
    running.kill("SIGKILL");
    return "drop";
  };
  const ending = await nft(["launch", dir, ...AT_ONCE], account).catch((error) => error);
  if (ending.signal !== "SIGKILL") throw new Error(`The launch ended before it sent ${call}: ${ending}`);
  proxy.options.before = undefined;
}

async function historyOf(): Promise<History> {
  const history: History = { hardfork: HARDFORK, blocks: [], transactions: [] };
  const last = Number(await node.rpc("eth_blockNumber"));
  for (let number = 0; number <= last; number++) {
    const block = (await node.provider.getBlock(number, true))!;
    history.blocks.push(block.hash!);
    for (const sent of block.prefetchedTransactions) {
      const { serialized } = Transaction.from(sent);
      const name = DEPLOYED.find((name) => sent.data.startsWith(code[name]!));
      history.transactions.push(
        name === undefined ? serialized : serialized.replace(code[name]!.slice(2), `{${name}}`),
      );
    }
  }
  return history;
}

try {
  for (const [name, config] of Object.entries(LAUNCHED)) await operate(name, await prepare(name, config));
  for (const [name, { standard, account, call }] of Object.entries(CUT_OFF)) {
    await cutOff(await prepare(name, { standard }), account, call);
  }
  keep("history.json", await historyOf());
  keep("code.json", code);
  putFiles(made, { "MyCollection.sol": readFileSync(join(root, "template/contracts/MyCollection.sol")) });

  const asBuilt = (path: string) => path;
  const plugin = (await load("dist/plugin/index.js")).default;
  keep("surface/library.json", snapshotOf(librarySurface(root, asBuilt)));
  keep("surface/commands.json", snapshotOf(await commandSurface(root, plugin, asBuilt)));
  keep("surface/contracts.json", snapshotOf(await contractSurface(root)));
  await serving(root, node.url, join(made, "collections/erc721"), async (url) => {
    keep("surface/routes.json", snapshotOf(await routeSurface(url)));
  });

  // A killed run's lock names its machine, and a folder's .gitignore would hide the journal and the relay's state.
  cpSync(made, target, { recursive: true, filter: (path) => !/\.lock-|^\.gitignore$/.test(basename(path)) });
} finally {
  await proxy.close();
  await node.close();
}
