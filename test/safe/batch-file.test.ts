import { expect } from "chai";
import { checksumOf, intoFiles } from "../../src/chain/safe/batch-file.js";
import { decodeCall } from "../../src/chain/safe/calls.js";

const to = "0x0000000000000000000000000000000000000001";
const calls = (count: number, bytes: number, gas: bigint) =>
  Array.from({ length: count }, () => ({ to, data: `0x${"00".repeat(bytes)}`, value: 0n, gas }));

describe("a Transaction Builder file", () => {
  it("has the checksum that Safe computes, whatever its name", () => {
    const transactions = [{ to, value: "0", data: "0x" }];
    expect(checksumOf({ version: "1.0", chainId: "1", createdAt: 0, meta: { name: "Any" }, transactions })).to.equal(
      "0xe323ce64abdc2af80b70ba5525620284d656b44fecf2ff53739fcbb5b63e064b",
    );
  });

  it("ends at its limit of calls, of bytes or of gas, with room for the sequencer", () => {
    const sizes = (...args: Parameters<typeof calls>) => intoFiles(calls(...args)).map((file) => file.length);
    expect(sizes(200, 4, 1n)).to.deep.equal([99, 99, 2]);
    expect(sizes(3, 20_000, 1n)).to.deep.equal([2, 1]);
    expect(sizes(4, 4, 3_000_000n)).to.deep.equal([3, 1]);
    expect(sizes(2, 4, 13_000_000n)).to.deep.equal([1, 1]);
  });

  it("takes no call that signers could not read", () => {
    for (const data of ["0x12345678", "0x79ba509700"])
      expect(() => decodeCall({ to, data })).to.throw("cannot be decoded");
  });
});
