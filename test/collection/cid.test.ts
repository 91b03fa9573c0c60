import { expect } from "chai";
import { documentCid } from "../../src/collection/cid.js";
import { keystream } from "../support/ipfs-vectors.js";

describe("documentCid", () => {
  it("gives IPIP-499's CID for a short text", async () => {
    expect(await documentCid(Buffer.from("hello world"))).to.equal(
      "bafkreifzjut3te2nhyekklss27nh3k72ysco7y32koao5eei66wof36n5e",
    );
  });

  it("gives IPIP-499's CIDs on both sides of the chunk size", async () => {
    expect(await documentCid(keystream("chunk-v1-seed", 1_048_576))).to.equal(
      "bafkreiacndfy443ter6qr2tmbbdhadvxxheowwf75s6zehscklu6ezxmta",
    );
    expect(await documentCid(keystream("chunk-v1-seed", 1_048_577))).to.equal(
      "bafybeigmix7t42i6jacydtquhet7srwvgpizfg7gjbq7627d35mjomtu64",
    );
  });
});
