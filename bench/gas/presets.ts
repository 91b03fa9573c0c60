import { mkdtemp, rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { toUtf8Bytes } from "ethers";
import hre from "hardhat";
import { DynamicERC721__factory } from "../../src/bindings/index.js";
import { collectionAt } from "../../src/chain/contracts.js";
import { launch, type Launched } from "../../src/chain/launch/index.js";
import type { Collection } from "../../src/collection/collection.js";
import type { Standard } from "../../src/collection/config.js";
import { connect, type SigningConnection } from "../../src/plugin/connection.js";
import {
  executionGas,
  gasOf,
  holder,
  KEYS,
  labelNumber,
  standardCollection,
  TOKENS,
  word,
  WRITES,
  type GasRows,
} from "./standard.js";

const SHORT_BLUEPRINT = "100,water,2,3";
const HOSTED_TOKENS = 100;
const CID = "QmYwAPJzv5CZsnA625s3Xf2nemtYgPpHdWEz79ojWnPbdG";

/** A new embedded chain, on which `work` runs. */
export async function onChain<T>(network: string, work: (chain: SigningConnection) => Promise<T>): Promise<T> {
  const chain = await connect(hre, { signer: true, network });
  return work(chain).finally(() => chain.close());
}

export function stepGas({ steps }: Launched, step: string): number {
  return Number(steps.find((candidate) => candidate.step.startsWith(step))?.gasUsed);
}

/** Measures a preset, launched by the toolkit itself. */
export function measurePreset(standard: Standard, network = "default"): Promise<GasRows> {
  return onChain(network, async ({ signer, provider }) => {
    const launchOn = (collection: Collection, dir?: string): Promise<Launched> =>
      launch(dir ?? "", collection, signer, { temporary: dir === undefined });
    const launched = await launchOn(standardCollection(standard, TOKENS));
    const token = collectionAt(launched.address, signer);
    const [first = "", second = "", third = ""] = KEYS;

    const singles = [];
    for (const id of WRITES.singleIds)
      singles.push(await gasOf(token.setTrait(id, first, word(labelNumber(id, 0, 1)))));
    const column = collectionAt(
      (await launchOn(standardCollection(standard, TOKENS, { ownColumn: true }))).address,
      signer,
    );
    const erc721 = DynamicERC721__factory.connect(launched.address, signer);
    const mintFor = async (id: number, blueprint: string): Promise<number | undefined> =>
      standard === "erc721a" ? undefined : gasOf(erc721.mintFor(holder(id), 1, toUtf8Bytes(`{${id}}:{${blueprint}}`)));

    return {
      loadEach: stepGas(await revealed(standard, launchOn), "Loading") / TOKENS,
      mintAndLoadEach: stepGas(launched, "Minting") / TOKENS,
      setTrait: Math.max(...singles),
      setEight: await gasOf(token.setTraits(WRITES.eight.id, KEYS, WRITES.eight.values)),
      setList: await gasOf(token.setTraitList(second, WRITES.list.ids, WRITES.list.values)),
      rangeEach: (await gasOf(token.setTraitRangeUniform(third, 0, TOKENS - 1, word(7)))) / TOKENS,
      columnRangeEach: (await gasOf(column.setTraitRangeUniform(first, 0, TOKENS - 1, word(7)))) / TOKENS,
      mintForShort: await mintFor(TOKENS, SHORT_BLUEPRINT),
      mintForCid: await mintFor(TOKENS + 1, CID),
      deployment: stepGas(launched, "Deploying Dynamic"),
      tokenUri: Number(await erc721.tokenURI.estimateGas(500)),
      getTraitValue: await executionGas(provider, token.getTraitValue.populateTransaction(519, first)),
    };
  });
}

/** A hosted ERC-1155, which emits `URI` for each token that a write changes. */
export function measureHosted(network = "default"): Promise<Pick<GasRows, "setTrait" | "rangeEach">> {
  return onChain(network, async ({ signer }) => {
    const collection = standardCollection("erc1155", HOSTED_TOKENS);
    collection.config.metadata = { mode: "hosted", uri: "https://meta.heroes.test/tokens/{id}" };
    const token = collectionAt((await launch("", collection, signer, { temporary: true })).address, signer);
    const [first = "", second = ""] = KEYS;
    return {
      setTrait: await gasOf(token.setTrait(19, first, word(labelNumber(19, 0, 1)))),
      rangeEach: (await gasOf(token.setTraitRangeUniform(second, 0, HOSTED_TOKENS - 1, word(7)))) / HOSTED_TOKENS,
    };
  });
}

/** The load by itself, in a transaction after the mint: a launch with no traits, then one with them. */
async function revealed(
  standard: Standard,
  launchOn: (collection: Collection, dir: string) => Promise<Launched>,
): Promise<Launched> {
  const dir = await mkdtemp(join(tmpdir(), "traitkit-gas-"));
  try {
    await launchOn(standardCollection(standard, TOKENS, { blank: true }), dir);
    return await launchOn(standardCollection(standard, TOKENS), dir);
  } finally {
    await rm(dir, { recursive: true });
  }
}
