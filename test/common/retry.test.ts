import { expect } from "chai";
import { backoffMs, isTransientStatus, retry, retryAfterMs, Transient } from "../../src/common/retry.js";

const QUICK = { firstDelayMs: 1, maxDelayMs: 2 };

describe("retry", () => {
  it("tries again after a transient failure, pausing at least as long as it was asked to", async () => {
    const delays: number[] = [];
    const work = async (attempt: number) => {
      if (attempt < 2) throw new Transient("busy", attempt === 1 ? 15 : undefined);
      return attempt;
    };
    expect(await retry(work, { ...QUICK, onRetry: (_, delayMs) => delays.push(delayMs) })).to.equal(2);
    expect(delays[0]).to.be.at.most(1);
    expect(delays[1]).to.equal(15);
  });

  it("does not try again after any other failure", async () => {
    let tries = 0;
    await expect(retry(() => Promise.reject(new Error(`try ${++tries}`)), QUICK)).to.be.rejectedWith("try 1");
  });

  it("gives up after its attempts, also when nested", async () => {
    let tries = 0;
    const inner = () => retry(() => Promise.reject(new Transient(`try ${++tries}`)), { ...QUICK, attempts: 3 });
    await expect(retry(inner, QUICK)).to.be.rejectedWith(/^try 3$/);
  });

  it("stops pausing when aborted", async () => {
    const stop = new AbortController();
    const options = { signal: stop.signal, onRetry: () => stop.abort() };
    await expect(retry(() => Promise.reject(new Transient("busy", 3_600_000)), options)).to.be.rejectedWith("aborted");
  });

  it("doubles its pauses up to a limit", () => {
    expect(backoffMs(0)).to.be.within(75, 100);
    expect(backoffMs(3)).to.be.within(600, 800);
    expect(backoffMs(2000)).to.be.within(6000, 8000);
  });

  it("reads Retry-After as seconds or as a date", () => {
    expect(["2", "0.5", "soon", null].map(retryAfterMs)).to.deep.equal([2000, 500, undefined, undefined]);
    expect(retryAfterMs(new Date(Date.now() + 600_000).toUTCString())).to.be.within(500_000, 600_000);
    expect(retryAfterMs(new Date(0).toUTCString())).to.equal(0);
  });

  it("takes timeouts, rate limits and server errors for transient", () => {
    const statuses = [200, 400, 404, 408, 429, 500, 501, 503, 599];
    expect(statuses.filter(isTransientStatus)).to.deep.equal([408, 429, 500, 503, 599]);
  });
});
