// Imports real collections and launches them on `hardhat node` by the commands that a user types. Then it reads them
// back through tokenURI, and through getTraitValues decoded by the trait document, and compares both with the source.
// A second argument n reads back only every nth token, and a third makes only the launches whose arguments hold that text.
import { deepStrictEqual, ok } from "node:assert/strict";
import { execFile, spawn } from "node:child_process";
import { copyFileSync, mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { createServer, type AddressInfo } from "node:net";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { promisify } from "node:util";
import { Ajv2020 } from "ajv/dist/2020.js";
import { id as hashText, toUtf8String } from "ethers";
import { DynamicERC721__factory, type DynamicERC721 } from "../../src/bindings/index.js";
import { mapConcurrently } from "../../src/common/batches.js";
import { dataUriText } from "../../src/common/data-uri.js";
import { counted, grouped } from "../../src/common/text.js";
import { openProvider } from "../../src/rpc/provider.js";
import { checkEstimates } from "./launch-estimates.js";
import { requireClose } from "./estimates.js";
import { compare, dataFolder, DOCUMENT, jsonAt, SOURCES, TEXT, type Fields, type Tokens } from "./sources.js";

const PUNKS = ["cryptopunks-csv/cryptopunks.csv", "--split", "accessories=/"];
const LAUNCHES = [
  { source: PUNKS, mostGas: 380e6 },
  { source: [...PUNKS, "--standard", "erc721a"], mostGas: 150e6 },
  { source: [...PUNKS, "--fixed", "all", "--standard", "erc721a"], mostGas: 60e6 },
  { source: ["loot/loot.json"] },
  { source: ["hashlips-punks-gen/build/json"] },
];
const CLI = "node_modules/hardhat/dist/src/cli.js";

interface Document {
  traits: Record<string, { displayName?: string; dataType: Fields; traitkit?: Fields }>;
}

const data = dataFolder();
const every = Number(process.argv[3] ?? 1);
const chosen = process.argv[4];
const work = mkdtempSync(join(tmpdir(), "traitkit-data-"));
const port = await freePort();
const node = spawn(process.execPath, [CLI, "node", "--hostname", "127.0.0.1", "--port", String(port)], {
  stdio: "ignore",
});
const conforms = new Ajv2020({ strict: false }).compile(jsonAt(join(data, "erc7496-spec/DynamicTraitsSchema.json")));
let emptyChain: unknown;

async function freePort(): Promise<number> {
  const server = createServer();
  await new Promise<void>((resolve) => server.listen(0, "127.0.0.1", resolve));
  const address = server.address() as AddressInfo;
  await new Promise((resolve) => server.close(resolve));
  return address.port;
}

async function nft(...args: string[]): Promise<Fields> {
  const env = { ...process.env, LOCALHOST_RPC_URL: `http://127.0.0.1:${port}` };
  return JSON.parse(
    (await promisify(execFile)(process.execPath, [CLI, "nft", ...args, "--json"], { env })).stdout,
  ) as Fields;
}

/** The import's estimate is for a chain's first collection, which pays for the shared code. */
async function launch(dir: string): Promise<{ token: DynamicERC721; document: Document; gasUsed: number }> {
  const provider = await openProvider(`http://127.0.0.1:${port}`, { retry: { attempts: 20 } });
  await provider.send("hardhat_setLoggingEnabled", [false]);
  if (emptyChain !== undefined) await provider.send("evm_revert", [emptyChain]);
  emptyChain = await provider.send("evm_snapshot", []);
  const { address, gasUsed } = await nft("launch", dir, "--network", "localhost");
  deepStrictEqual((await nft("launch", dir, "--network", "localhost")).transactions, 0);
  const token = DynamicERC721__factory.connect(String(address), provider);
  const onChain = dataUriText(await token.getTraitMetadataURI());
  const document =
    onChain === undefined ? jsonAt<Document>(join(dir, "traits.json")) : (JSON.parse(onChain) as Document);
  ok(conforms(document), "the trait document fails the ERC's schema");
  return { token, document, gasUsed: Number(gasUsed) };
}

/** Reads values as an indexer that knows only the ERC would. */
async function attributesOf(token: DynamicERC721, id: string, { traits }: Document): Promise<Fields[]> {
  const words = await token.getTraitValues(
    id,
    Object.keys(traits).map((name) => (name.startsWith("0x") ? name : hashText(name))),
  );
  return Object.entries(traits).map(([name, { displayName = name, dataType, traitkit }], index) => {
    const word = words[index] ?? "";
    const plain = (): unknown =>
      dataType.type === "string"
        ? toUtf8String(word).replaceAll("\0", "")
        : Number(word) / 10 ** Number(dataType.decimals ?? 0);
    const mapped = (dataType.valueMappings as Fields | undefined)?.[word];
    return { trait_type: traitkit?.traitType ?? displayName, value: mapped === undefined ? plain() : mapped };
  });
}

async function jsonOf(token: DynamicERC721, id: string): Promise<Fields> {
  return JSON.parse(dataUriText(await token.tokenURI(id)) ?? "") as Fields;
}

async function readBack(ids: string[], read: (id: string) => Promise<Fields>): Promise<Tokens> {
  return new Map(await mapConcurrently(ids, 4, async (id) => [id, await read(id)] as const));
}

async function checkLaunch(
  { source: [path = "", ...flags], mostGas = Infinity }: (typeof LAUNCHES)[number],
  dir: string,
): Promise<void> {
  const { estimatedGas } = await nft("import", join(data, path), "--out", dir, ...flags);
  const { token, document, gasUsed } = await launch(dir);
  const verdict = requireClose(path, Number((estimatedGas as Fields).total), gasUsed);

  const source = [...(SOURCES.find((candidate) => candidate.path === path)?.read(join(data, path)) ?? [])].filter(
    (_, index) => index % every === 0,
  );
  const only = (fields: string[]): Tokens =>
    new Map(source.map(([id, json]) => [id, Object.fromEntries(fields.map((field) => [field, json[field]]))]));
  const ids = source.map(([id]) => id);
  ok(ids.length > 0);
  compare("tokenURI", await readBack(ids, (id) => jsonOf(token, id)), only([...TEXT, "attributes"]));
  compare(
    "getTraitValues",
    await readBack(ids, async (id) => ({ attributes: await attributesOf(token, id, document) })),
    only(["attributes"]),
  );
  ok(gasUsed <= mostGas, `${path} reads back equal, but took ${grouped(gasUsed)} gas, above ${grouped(mostGas)}`);
  console.log(`ok    ${[path, ...flags].join(" ")}: ${verdict}, ${counted(ids.length, "token")} read back`);
}

async function checkSpecExample(dir: string): Promise<void> {
  mkdirSync(dir);
  copyFileSync(join(data, DOCUMENT), join(dir, "traits.json"));
  writeFileSync(join(dir, "collection.json"), '{"format":1,"name":"Example","symbol":"EX"}');
  writeFileSync(join(dir, "tokens.jsonl"), '{"id":1,"traits":{"color":"blue","points":10}}\n');
  const { token, document } = await launch(dir);
  deepStrictEqual(document, jsonAt(join(data, DOCUMENT)));
  const shown = async (): Promise<unknown[]> =>
    ((await jsonOf(token, "1")).attributes as Fields[]).map(({ value }) => value);
  deepStrictEqual(await shown(), ["blue", 10, "Unnamed", 1696702201]);
  await nft("set", dir, "1", "name=🙂", "birthday=2000-01-01", "--network", "localhost");
  deepStrictEqual(await shown(), ["blue", 10, "🙂", 946684800, 1696702201]);
  deepStrictEqual(
    (await attributesOf(token, "1", document)).map(({ value }) => value),
    await shown(),
  );
  console.log(`ok    ${DOCUMENT}: launched unchanged`);
}

try {
  for (const [index, entry] of LAUNCHES.entries()) {
    if (entry.source.join(" ").includes(chosen ?? "")) await checkLaunch(entry, join(work, String(index)));
  }
  if (chosen === undefined) {
    await checkSpecExample(join(work, "example"));
    await checkEstimates(data, (path) => !LAUNCHES.some(({ source }) => source[0] === path));
  }
} finally {
  node.kill();
  rmSync(work, { recursive: true });
}
