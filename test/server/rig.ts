import { cpSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { toBeHex, type Provider, type Signer } from "ethers";
import { readPaintedFolder } from "../../src/art/paint.js";
import { DynamicERC1155__factory, DynamicERC721__factory } from "../../src/bindings/index.js";
import { launchCollection } from "../../src/chain/launch/index.js";
import { readFolder, writeFolder } from "../../src/collection/folder.js";
import { builtContract } from "../support/built.js";
import { serve, type ServeOptions } from "../../src/server/index.js";
import { traitKey } from "../../src/traits/trait.js";
import { recorder, scratchDir } from "../support/formats.js";

/** Launches a folder and serves it. The server reads through `provider`, if one is given. */
export async function served(
  dir: string,
  signer: Signer,
  options: Partial<ServeOptions> & { provider?: Provider } = {},
) {
  const launch = () => launchCollection(dir, signer, { contracts: builtContract });
  const { record, address } = await launch();
  const reporter = recorder();
  const source = {
    dir,
    collection: await readPaintedFolder(dir),
    record,
    provider: options.provider ?? signer.provider!,
  };
  const server = await serve(source, { host: "127.0.0.1", port: 0, pollMs: 25, reporter, ...options });
  const request = (path: string, init?: RequestInit) => fetch(server.url + path, { redirect: "manual", ...init });
  const json = async (path: string) => JSON.parse(await (await request(path)).text());
  const erc721 = DynamicERC721__factory.connect(address, signer);

  /** Waits until the server shows the chain's latest block. */
  async function synced() {
    const block = await signer.provider!.getBlockNumber();
    await until(async () => (await json("/healthz")).block === block);
  }

  return {
    ...server,
    dir,
    address,
    notes: reporter.notes,
    erc721,
    erc1155: DynamicERC1155__factory.connect(address, signer),
    launch,
    request,
    json,
    synced,
    ids: async (query: string) => (await json(`/tokens?${query}`)).tokens.map(({ id }: { id: string }) => id),
    async set(id: bigint | number, trait: string, word: bigint | number) {
      await erc721.setTrait(id, traitKey(trait), toBeHex(word, 32));
    },
  };
}

export type Served = Awaited<ReturnType<typeof served>>;

/** A copy of the example heroes, or of the first `count`. */
export async function heroesFolder(count = Infinity): Promise<string> {
  const [dir, heroes] = [scratchDir(), await readFolder("examples/heroes")];
  cpSync("examples/heroes/layers", join(dir, "layers"), { recursive: true });
  await writeFolder(dir, { ...heroes, tokens: heroes.tokens.slice(0, count) });
  return dir;
}

export async function until(holds: () => Promise<boolean> | boolean): Promise<void> {
  const deadline = Date.now() + 30_000;
  while (!(await holds())) {
    if (Date.now() > deadline) throw new Error(`This never came true: ${holds}`);
    await sleep(20);
  }
}

export function valueOf(metadata: { attributes: { trait_type: string; value: unknown }[] }, trait: string) {
  return metadata.attributes.find(({ trait_type }) => trait_type === trait)?.value;
}

/** A PNG of one pixel. */
export const PNG = Buffer.from(
  "iVBORw0KGgoAAAANSUhEUgAAAAEAAAABCAYAAAAfFcSJAAAADUlEQVR42mP8z8BQDwAEhQGAhKmMIQAAAABJRU5ErkJggg==",
  "base64",
);
