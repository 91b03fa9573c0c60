import { expect } from "chai";
import { concat, id as hashText, keccak256, MaxUint256, toBeHex, ZeroHash } from "ethers";
import { once } from "node:events";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { join } from "node:path";
import { stringifyJson } from "../../src/common/json.js";
import { traitKey } from "../../src/traits/trait.js";
import { wordToHex } from "../../src/traits/word.js";
import { putFiles, scratchDir } from "../../test/support/formats.js";
import { newDatabase, psql, startIndexer, type Env, type Indexer } from "./process.js";
import { newWorld, type World } from "./world.js";

const CID = "bafybeiczsscdsbs7ffqz55asqdf3smv6klcw3gofszvwlyarci47bgf354";
const LEVEL = traitKey("Level");
const word = (value: number | bigint | string) => wordToHex(BigInt(value));

/**
 * Lets the contract emit logs that it has no function for. In front of its code goes a program that logs calldata of
 * 128 bytes as two topics and data, and of 160 bytes as four topics and data, and passes any other call on.
 */
async function allowAnyLog({ node, address }: World): Promise<void> {
  const moved = toBeHex(0xc0de, 20);
  const push = (value: number) => `60${toBeHex(value, 1).slice(2)}`;
  const log = (topics: number, bytes: number) => {
    const loads = Array.from({ length: topics }, (_, at) => `${push(32 * (topics - 1 - at))}35`).join("");
    return `5b${loads}${push(bytes)}${push(32 * topics)}a${topics}00`;
  };
  const pass = `5f5f365f73${moved.slice(2)}5af43d5f5f3e58600801573d5ffd5b3d5ff3`;
  const start = 18 + pass.length / 2;
  const branches = `36${push(128)}14${push(start)}5736${push(160)}14${push(start + log(2, 64).length / 2)}57`;
  await node.rpc("hardhat_setCode", moved, await node.provider.getCode(address));
  await node.rpc("hardhat_setCode", address, `0x365f5f37${branches}${pass}${log(2, 64)}${log(4, 32)}`);
}

describe("the indexer, for another ERC-7496 contract whose document is on IPFS", function () {
  this.timeout(300_000);
  let world: World;
  let database: Env;
  let [bare, withFile, withGateway]: Indexer[] = [];
  const fetched: string[] = [];
  const gateway = createServer(({ url = "" }, response) => {
    fetched.push(url);
    response.writeHead(url.endsWith("/traits.json") ? 200 : 404).end(stringifyJson(world.document.json));
  });
  const gatewayUrl = () => `http://127.0.0.1:${(gateway.address() as AddressInfo).port}`;

  before(async () => {
    await once(gateway.listen(0, "127.0.0.1"), "listening");
    world = await newWorld("slots", 30, `ipfs://${CID}/traits.json`);
    await allowAnyLog(world);
    await world.mine({ name: "setTrait", args: [1, LEVEL, word(7)] });
    const dir = scratchDir();
    putFiles(dir, { "traits.json": stringifyJson(world.document.json) });
    const start = (env: Env) => startIndexer({ RPC_URL: world.node.url, CONTRACT: world.address, ...env });
    bare = await start(newDatabase());
    withFile = await start({ ...(database = newDatabase()), TRAIT_DOCUMENT: join(dir, "traits.json") });
    withGateway = await start({ ...newDatabase(), IPFS_GATEWAY: gatewayUrl() });
  });

  after(async () => {
    await Promise.all([bare, withFile, withGateway].map((indexer) => indexer?.stop()));
    gateway.close();
    await world.node.close();
  });

  async function levelOf(indexer: Indexer | undefined, id: number) {
    await indexer!.reach(await world.head());
    return (await indexer!.graphql(`{ attribute(tokenId: "${id}", key: "${LEVEL}") { name word value } }`)).attribute;
  }
  const faultOf = async (indexer?: Indexer) => (await indexer!.rows("collection", "documentError"))[0].documentError;
  const emit = (...words: string[]) =>
    world.node.rpc("eth_sendTransaction", { from: world.accounts[0], to: world.address, data: concat(words) });

  it("indexes the words and says what to give, when it has neither a file nor a gateway", async () => {
    expect(await levelOf(bare, 1)).to.deep.equal({ name: null, word: word(7), value: null });
    expect(await faultOf(bare)).to.contain("Give the file as TRAIT_DOCUMENT, or an IPFS_GATEWAY");
  });

  it("decodes with the file or the gateway that it is given", async () => {
    for (const indexer of [withFile, withGateway]) {
      expect(await levelOf(indexer, 1)).to.deep.equal({ name: "Level", word: word(7), value: "7" });
      expect(await faultOf(indexer)).to.equal(null);
    }
    expect(fetched).to.deep.equal([`/ipfs/${CID}/traits.json`]);
  });

  it("keeps the last sound document when the next is missing, invalid or at an http address", async () => {
    for (const [uri, reason] of [
      [`ipfs://${CID}/gone.json`, "gets 404 from the gateway"],
      ['data:,{"traits":{"Level":{}}}', 'trait "Level": dataType'],
      [`${gatewayUrl()}/direct/traits.json`, "fetches nothing by itself"],
    ]) {
      await world.mine({ name: "setTraitMetadataURI", args: [uri] });
      expect(await levelOf(withGateway, 1)).to.include({ value: "7" });
      expect(await faultOf(withGateway)).to.contain(reason);
    }
    expect(fetched.join()).not.to.contain("direct");
  });

  it("takes zero for a value once one was written, and else for unset", async () => {
    await world.mine(
      { name: "setTraitRange", args: [LEVEL, 1, [ZeroHash, ZeroHash]] },
      { name: "setTrait", args: [3, LEVEL, ZeroHash] },
    );
    expect(await levelOf(withFile, 1)).to.include({ value: "0" });
    expect(await levelOf(withFile, 2)).to.equal(null);
    expect(await levelOf(withFile, 3)).to.include({ value: "0" });
  });

  it("reads only the tokens that exist for a range over all of uint256", async () => {
    const slotOf = (key: string, slot: string) => keccak256(concat([key, slot]));
    await world.node.rpc("hardhat_setStorageAt", world.address, slotOf(LEVEL, slotOf(word(30), word(7))), word(55));
    await emit(hashText("TraitUpdatedRange(bytes32,uint256,uint256)"), LEVEL, word(0), word(MaxUint256));
    expect(await levelOf(withFile, 30)).to.include({ value: "55" });
  });

  it("takes ERC-2309's event for the mint of its range", async () => {
    const topic = hashText("ConsecutiveTransfer(uint256,uint256,address,address)");
    await emit(topic, word(100), ZeroHash, word(world.accounts[1]!), word(102));
    await withFile!.reach(await world.head());
    const { tokens } = await withFile!.graphql(`{ tokens(where: { owner: "${world.accounts[1]}" }) { items { id } } }`);
    expect(tokens.items).to.deep.equal([{ id: "100" }, { id: "101" }, { id: "102" }]);
  });

  it("serves the same tables from a replica, and to plain SQL", async function () {
    if (database.DATABASE_URL === undefined) this.skip();
    const replica = await startIndexer({ RPC_URL: world.node.url, CONTRACT: world.address, ...database }, "replica");
    try {
      await world.mine({ name: "setTrait", args: [4, LEVEL, word(9)] });
      expect(await levelOf(replica, 4)).to.include({ value: "9" });
      expect(await (await fetch(`${replica.url}/tokens/4/history`)).text()).to.contain('"newValue":9');
      const query = `select token_id from ${database.DATABASE_SCHEMA}.attribute where name = 'Level' order by number desc`;
      expect(psql(database, `${query} limit 2`)).to.equal("30\n4");
    } finally {
      await replica.stop();
    }
  });
});
