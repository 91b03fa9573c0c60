import { mr } from "@imtbl/generated-clients";
import { expect } from "chai";
import { parseJson, type JsonObject } from "../../src/common/json.js";
import { Transient } from "../../src/common/retry.js";
import { Api, RateLimited, Refusal } from "../../src/services/api.js";
import { IMMUTABLE, ImmutableClient, immutablePlace, refreshOf, statedWaitMs } from "../../src/services/immutable.js";
import { HOLDER } from "../support/formats.js";
import { immutableView, startImmutable, type ImmutableApi } from "../support/immutable-api.js";

const json = (value: object) => parseJson(JSON.stringify(value)) as JsonObject;
const plain = (id: number, more = {}) => refreshOf(BigInt(id), json({ name: `#${id}`, ...more }));
const errorOf = (work: Promise<unknown>) => work.then(() => expect.fail("It did not fail.")).catch((error) => error);

describe("Immutable's client", () => {
  let api: ImmutableApi;
  let client: ImmutableClient;
  beforeEach(async () => {
    api = await startImmutable(HOLDER, { limit: 300, windowMs: 300 });
    client = new ImmutableClient(api.endpoint);
  });
  afterEach(() => api.close());

  it("sends the requests that Immutable's generated client sends", async () => {
    const token = json({
      name: 'O\'Brien "é" <b>',
      image: "ipfs://x/7.png",
      background_color: "ffffff",
      attributes: [
        { trait_type: "Level", value: 12, display_type: "number", max_value: 99 },
        { trait_type: "Luck", value: -1.25 },
        { trait_type: "Awake", value: false },
        { trait_type: "Motto", value: "95", display_type: "string" },
        { value: "Founder" },
      ],
      interop: { erc721: true },
    });
    const record: mr.RefreshableNFTAttributes = {
      name: 'O\'Brien "é" <b>',
      description: null,
      image: "ipfs://x/7.png",
      external_url: null,
      animation_url: null,
      youtube_url: null,
      attributes: [
        { trait_type: "Level", value: 12, display_type: "number" },
        { trait_type: "Luck", value: -1.25 },
        { trait_type: "Awake", value: false },
        { trait_type: "Motto", value: "95" },
        { trait_type: "Property", value: "Founder" },
      ],
    };
    const refresh = refreshOf(2n ** 128n, token);
    await client.refresh("tokens", [refresh]);
    const metadata_id = api.stackOf.get(refresh.id)!;
    await client.refresh("stacks", [{ ...refresh, id: metadata_id }]);
    await client.tokens().next();

    const { apiKey, chain: chainName, url: basePath } = api.endpoint;
    const configuration = new mr.Configuration({ basePath, apiKey, baseOptions: { proxy: false } });
    const theirs = new mr.MetadataApi(configuration);
    const place = { chainName, contractAddress: HOLDER.toLowerCase() };
    await theirs.refreshNFTMetadataByTokenID({
      ...place,
      refreshNFTMetadataByTokenIDRequest: { nft_metadata: [{ token_id: `${2n ** 128n}`, ...record }] },
    });
    await theirs.refreshMetadataByID({
      ...place,
      refreshMetadataByIDRequest: { metadata: [{ metadata_id, ...record }] },
    });
    await new mr.NftsApi(configuration).listNFTs({ ...place, pageSize: 200 });

    const seen = api.requests.map(({ method, url, body, headers, status }) => {
      const sent = method === "POST" && [headers["content-type"], headers["x-immutable-api-key"]];
      return [method, url.href, body, sent, status];
    });
    expect(seen.slice(0, 3)).to.deep.equal(seen.slice(3));
    expect(api.count(202)).to.equal(4);
  });

  it("keeps every digit of a number, and makes an image of image_data", async () => {
    const token = parseJson('{"image_data":"<svg/>","attributes":[{"trait_type":"N","value":12345678901234567890.5}]}');
    await client.refresh("tokens", [refreshOf(1n, token as JsonObject)]);
    expect(api.requests[0]!.body).to.include('"value":12345678901234567890.5}');
    expect(api.metadataOf(1)!.image).to.equal(`data:image/svg+xml;base64,${btoa("<svg/>")}`);
  });

  it("takes a record of 16 KiB, counted in bytes, and refuses one byte more", async () => {
    await client.refresh("tokens", [plain(1, { description: "" })]);
    const room = 16_384 - JSON.stringify(JSON.parse(api.requests[0]!.body).nft_metadata[0]).length;
    const description = "é".repeat(1000) + "x".repeat(room - 2000);
    await client.refresh("tokens", [plain(1, { description })]);
    expect(() => plain(1, { description: `${description}x` })).to.throw(Refusal, "16,385 bytes");
  });

  it("refuses JSON that a record cannot hold", () => {
    expect(() => plain(1, { name: 5 })).to.throw(Refusal, "its name is not text");
    expect(() => plain(1, { attributes: {} })).to.throw(Refusal, "not a list");
    expect(() => plain(1, { attributes: [{ trait_type: "A", value: [1] }] })).to.throw(Refusal, "attribute 1");
  });

  it("fills a request up to 250 tokens, 10 stacks or 228 KiB", async () => {
    const small = Array.from({ length: 300 }, (_, id) => plain(id));
    expect([client.fitting("tokens", small), client.fitting("stacks", small)]).to.deep.equal([250, 10]);
    const large = small.map((_, id) => plain(id, { description: "é".repeat(1000) }));
    const count = client.fitting("tokens", large);
    await client.refresh("tokens", large.slice(0, count));
    expect((await errorOf(client.refresh("tokens", large.slice(0, count + 1)))).message).to.include("over 228 KiB");
  });

  it("waits for the reset that a reply states, and so meets no 429", async () => {
    const batch = Array.from({ length: 250 }, (_, id) => plain(id));
    for (let round = 0; round < 3; round++) await client.refresh("tokens", batch);
    expect([api.count(202), api.count(429)]).to.deep.equal([3, 0]);
  });

  it("learns the limit and the wait from a 429", async () => {
    const headers = { "retry-after": "59.98-seconds", "imx-refreshes-limit": "40", "imx-remaining-refreshes": "40" };
    api.hooks.before = () => ({ status: 429, headers });
    const error = await errorOf(client.refresh("tokens", [plain(1)]));
    expect(error).to.be.instanceOf(RateLimited).and.include({ waitMs: 59_980 });
    expect(client.allowances.tokens.room).to.equal(40);
  });

  it("reads each documented form of a wait", () => {
    expect(["2-seconds", "59.98-seconds", "3", "2023-01-02 15:04:05", "soon"].map(statedWaitMs)).to.deep.equal([
      2000,
      59_980,
      3000,
      0,
      undefined,
    ]);
    for (const zone of ["", " UTC"]) {
      expect(statedWaitMs(`2999-02-13 07:20:00${zone}`)! + Date.now()).to.be.closeTo(
        Date.UTC(2999, 1, 13, 7, 20),
        60_000,
      );
    }
  });

  it("tells an unknown token from an unknown collection", async () => {
    api.unknown.add("1");
    expect(await errorOf(client.refresh("tokens", [plain(1)]))).to.be.instanceOf(Refusal);
    const other = new ImmutableClient({ ...api.endpoint, address: `0x${"1".repeat(40)}` });
    expect(await errorOf(other.refresh("tokens", [plain(1)]))).to.be.instanceOf(Transient);
  });

  it("lists every token, through more pages than the rate allows at once", async () => {
    for (let id = 0; id < 1201; id++) api.put(`${id}`, immutableView({ name: "Same", attributes: [] }));
    api.hooks.before = () => (api.requests.length === 2 ? { status: 429 } : undefined);
    const ids = [];
    for await (const token of client.tokens()) ids.push(token.token_id);
    expect(ids).to.deep.equal([...api.stackOf.keys()]);
  });

  it("keeps the key out of a message that repeats it", async () => {
    const error = await errorOf(
      new ImmutableClient({ ...api.endpoint, apiKey: "wrong-key" }).refresh("tokens", [plain(1)]),
    );
    expect(error.message).to.equal(
      'Immutable answered 401 "<key> is not a valid key". Check IMMUTABLE_API_KEY, in the environment or the keystore.',
    );
  });

  it("follows no redirect, and gives up on a reply that does not come", async () => {
    api.hooks.before = () => ({ status: 307, headers: { location: `${api.url}/elsewhere` } });
    expect((await errorOf(client.refresh("tokens", [plain(1)]))).message).to.include("307. Check --immutable-url");
    expect(api.requests).to.have.length(1);
    api.hooks.before = () => "hang";
    const error = await errorOf(new ImmutableClient({ ...api.endpoint, timeoutMs: 30 }).refresh("tokens", [plain(1)]));
    expect(error).to.be.instanceOf(Transient).and.include({ message: "Immutable does not answer (timed out)." });
  });

  it("refuses an endpoint that is malformed or would expose the key, before any request", () => {
    const opening = (change: object) => () => new Api(IMMUTABLE, { ...api.endpoint, ...change });
    expect(opening({ url: "http://api.invalid" })).to.throw("unencrypted");
    expect(opening({ url: "localhost" })).to.throw("--immutable-url takes an address");
    expect(opening({ apiKey: "a b" })).to.throw("IMMUTABLE_API_KEY must be the key alone");
    expect(opening({ chain: "../x" })).to.throw("not Immutable's name of a chain");
    expect(immutablePlace(1)).to.deep.equal({});
  });
});
