import { expect } from "chai";
import { writeCar, type Car } from "../../../src/services/ipfs/car.js";
import { importUrlOf, uploadCar, type Endpoint } from "../../../src/services/ipfs/kubo.js";
import { failureOf, recorder, scratchDir } from "../../support/formats.js";
import { answer, rootLine, startIpfsNode, type IpfsNode } from "../../support/ipfs-node.js";
import { keystream } from "../../support/ipfs-vectors.js";

const TOKEN = "s3cret-token";
const OTHER_ROOT = "bafybeiczsscdsbs7ffqz55asqdf3smv6klcw3gofszvwlyarci47bgf354";

describe("uploading a CAR file", () => {
  const content = keystream("upload", 600_000);
  let [car, node, reporter] = [] as unknown as [Car, IpfsNode, ReturnType<typeof recorder>];
  before(async () => (car = await writeCar(scratchDir(), "images", content)));
  beforeEach(async () => ([node, reporter] = [await startIpfsNode(TOKEN), recorder()]));
  afterEach(() => node.close());
  const upload = (endpoint: Partial<Endpoint> = {}) =>
    uploadCar(car, { url: node.url, token: TOKEN, retry: { firstDelayMs: 1 }, ...endpoint }, reporter);

  it("sends the file to dag/import with the bearer token, and reports progress", async () => {
    await upload();
    expect(node.pinned).to.deep.equal([car.root]);
    expect((await node.blocks.read(car.root)).equals(content)).to.equal(true);
    expect(reporter.steps.length).to.be.above(1);
    expect(reporter.steps.at(-1)).to.deep.equal(["Uploading images (bytes)", car.bytes, car.bytes]);
  });

  it("tries again after a busy answer, a cut connection, a silence and a broken-off import", async () => {
    node.faults.push(
      answer(429, "", { "retry-after": "0" }),
      (request) => request.once("data", () => request.destroy()),
      (request) => request.resume(),
      (request, response) =>
        request.resume().on("end", () => {
          response.writeHead(200, { trailer: "x-stream-error" }).addTrailers({ "x-stream-error": "disk full" });
          response.end();
        }),
    );
    await upload({ idleMs: 400, retry: { firstDelayMs: 1, attempts: 12 } });
    expect(node.pinned).to.include(car.root);
    expect(reporter.notes.join("\n")).to.match(/answered 429.*\n.*failed.*\n.*no answer[^]*"disk full"/);
  });

  it("gives up with the node's own words", async () => {
    node.faults.push(...Array(6).fill(answer(500, '{"Message":"repo is locked","Code":0,"Type":"error"}')));
    expect(await failureOf(upload())).to.equal(`${node.url} answered 500: "repo is locked".`);
    expect(node.requests).to.have.length(6);
  });

  it("does not repeat a refused upload, nor the token that the node echoes", async () => {
    const message = await failureOf(upload({ token: "wrong-token" }));
    expect(message).to.include("answered 403").and.include("IPFS_API_TOKEN").and.not.include("wrong-token");
    expect(node.requests).to.have.length(1);
  });

  it("fails when the node answers with another root, no root or a pin error", async () => {
    node.faults.push(
      answer(200, rootLine(OTHER_ROOT)),
      answer(200, "<html>"),
      answer(200, rootLine(car.root, "no space")),
    );
    expect(await failureOf(upload()))
      .to.include(OTHER_ROOT)
      .and.include(car.root);
    expect(await failureOf(upload())).to.include("answered with no root");
    expect(await failureOf(upload())).to.include(`did not pin ${car.root}: "no space"`);
  });

  it("follows no redirect", async () => {
    node.faults.push(answer(307, "", { location: `${node.url}/api/v0/dag/import?pin-roots=true` }));
    expect(await failureOf(upload())).to.include("answered 307");
    expect(node.requests).to.have.length(1);
  });

  it("takes the API's address with or without its route", () => {
    for (const url of ["https://rpc.test/k", "https://rpc.test/k/api/v0/", "https://rpc.test/k/api/v0/dag/import"]) {
      expect(importUrlOf({ url }).href).to.equal("https://rpc.test/k/api/v0/dag/import?pin-roots=true");
    }
  });

  it("refuses an address that would expose a secret, without repeating it", () => {
    expect(() => importUrlOf({ url: "http://rpc.test", token: TOKEN })).to.throw("unencrypted");
    expect(() => importUrlOf({ url: "https://me:hunter2@rpc.test" })).to.throw(
      /^--endpoint must not have a password in it\.$/,
    );
    expect(() => importUrlOf({ url: "https://rpc.test", token: "Bearer x" })).to.throw("the token alone");
    expect(() => importUrlOf({ url: "localhost:5001" })).to.throw("starts with http://");
  });
});
