import { expect } from "chai";
import { Transient } from "../../src/common/retry.js";
import { RateLimited, Refusal } from "../../src/services/api.js";
import { OpenSeaClient } from "../../src/services/opensea.js";
import { HOLDER } from "../support/formats.js";
import { startOpenSea, type OpenSeaApi } from "../support/opensea-api.js";

describe("OpenSea's client", () => {
  let api: OpenSeaApi;
  beforeEach(async () => (api = await startOpenSea(HOLDER, { limit: 2, windowMs: 200 })));
  afterEach(() => api.close());

  const failure = (status: number, headers = {}) => {
    api.hooks.before = () => ({ status, headers, json: { errors: ["No"] } });
    return new OpenSeaClient(api.endpoint).refresh(1n).catch((error) => error);
  };

  it("refreshes at the rate that the headers state, and so meets no 429", async () => {
    const client = new OpenSeaClient({ ...api.endpoint, url: `${api.url}/api/v2/` });
    for (const id of [0n, 1n, 2n ** 256n - 1n]) await client.refresh(id);
    expect([...api.shown.keys()]).to.deep.equal([0n, 1n, 2n ** 256n - 1n]);
    expect(api.requests).to.have.length(3);
  });

  it("takes 429 and 599 for rate limits, with the wait that they ask for", async () => {
    for (const status of [429, 599]) {
      expect(await failure(status, { "retry-after": "7" }))
        .to.be.instanceOf(RateLimited)
        .and.include({ waitMs: 7000 });
    }
    const reset = { "x-ratelimit-reset": `${Math.ceil(Date.now() / 1000) + 1000}` };
    expect((await failure(429, reset)).waitMs).to.be.closeTo(1_000_000, 60_000);
  });

  it("tells a refused token from a failing service and a wrong key", async () => {
    expect(await failure(400))
      .to.be.instanceOf(Refusal)
      .and.include({ message: 'it answered 400 "No"' });
    expect(await failure(500)).to.be.instanceOf(Transient);
    expect(await failure(403)).not.to.be.instanceOf(Transient);
    expect((await failure(403)).message).to.include("Check OPENSEA_API_KEY");
  });
});
