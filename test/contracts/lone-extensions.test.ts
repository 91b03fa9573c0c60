import { expect } from "chai";
import { hexlify, toUtf8Bytes } from "ethers";
import { encodeMintingBlob } from "../../src/traits/blueprint.js";
import { as, returns, UNSET, useFixture, word } from "../support/evm.js";

describe("an extension that is inherited alone", () => {
  const f = useFixture(() => ({}));

  it("gives an ERC-721 the data of ERC-1948", async () => {
    const token = await f.deploy("DataOnlyERC721");
    await token.safeMint(f.holder, 1);
    await as(token, f.holder).writeData(1, word(5));
    await returns(token.readData(1), word(5));
    await token.burn(1);
    await token.safeMint(f.other, 1);
    await returns(token.readData(1), UNSET);
  });

  it("gives an ERC-721 mintFor", async () => {
    const token = await f.deploy("BlueprintOnlyERC721");
    await token.mintFor(f.holder, 1, encodeMintingBlob(7n, "100,water"));
    await returns(Promise.all([token.ownerOf(7), token.blueprints(7)]), [f.holder, hexlify(toUtf8Bytes("100,water"))]);
  });

  it("gives an ERC-1155 numbered series", async () => {
    const token = await f.deploy("SeriesOnlyERC1155");
    await token.mintCollection(f.holder, 2);
    expect(await token.balanceOf(f.holder, await token.getId(0, 2))).to.equal(1n);
  });
});
