import { expect } from "chai";
import { AbiCoder, id as hashText, keccak256 } from "ethers";
import { Kind } from "../../../src/traits/spec.js";
import { as, emits, refuses, returns, UNSET, useFixture, word } from "../../support/evm.js";
import { numberSpec } from "./TraitRegistry.behavior.js";

const [LEVEL, NICK] = [hashText("Level"), hashText("Nick")];
const hashOf = (...words: (bigint | string)[]) =>
  BigInt(
    keccak256(
      AbiCoder.defaultAbiCoder().encode(
        words.map(() => "uint256"),
        words,
      ),
    ),
  );
const namespace = (name: string) => hashOf(BigInt(hashText(`traitkit.storage.${name}`)) - 1n) & ~0xffn;

describe("the traits extension behind a proxy", () => {
  const f = useFixture(async ({ deploy, at, admin, holder }) => {
    const first = await deploy("UpgradeableTraitsERC721", 1);
    const proxy = await deploy("PlainProxy", first, first.interface.encodeFunctionData("initialize", [admin.address]));
    const token = await at("UpgradeableTraitsERC721", await proxy.getAddress());
    const nick = numberSpec(NICK, { kind: Kind.Text, bits: 1, max: 8n, holderCanUpdate: true });
    await token.defineTraits([numberSpec(LEVEL, { changeLimit: 2 }), nick]);
    await token.mint(holder, 1, [LEVEL, NICK], [word(1), word("Al")]);
    await token.mint(holder, 2, [LEVEL], [word(6)]);
    return { token, first };
  });
  const slot = async (position: bigint) => BigInt(await f.ethers.provider.getStorage(f.token, position));

  it("keeps traits, values, counts of changes and owners through an upgrade", async () => {
    await f.token.train(1, LEVEL);
    await f.token.upgradeToAndCall(await f.deploy("UpgradeableTraitsERC721", 3), "0x");

    await returns(f.token.getTraitKeys(), [LEVEL, NICK]);
    await returns(f.token.getTraitValues(1, [LEVEL, NICK]), [word(2), word("Al")]);
    await returns(f.token.getTraitValues(2, [LEVEL, NICK]), [word(6), UNSET]);
    await returns(f.token.changesLeft(1, LEVEL), 1);
    await emits(f.token.train(1, LEVEL), ["TraitUpdated", LEVEL, 1, word(5)], ["MetadataUpdate", 1]);
    await as(f.token, f.holder).setTrait(1, NICK, word("Bo"));
    await returns(f.first.getTraitKeys(), []);
  });

  it("holds a game's own rule to the document, though not to the caller's roles", async () => {
    const stranger = as(f.token, f.stranger);
    await refuses(stranger.train(2, LEVEL), "TraitValueOutOfBounds", LEVEL, word(7));
    for (let time = 0; time < 2; time++) await stranger.train(1, LEVEL);
    await refuses(stranger.train(1, LEVEL), "NoChangesLeft", 1, LEVEL);
  });

  it("reports ERC-7496, and forgets a burned token", async () => {
    await returns(f.token.supportsInterface("0xaf332f3e"), true);
    await as(f.token, f.holder).burn(1);
    await f.token.mint(f.other, 1, [], []);
    await returns(f.token.getTraitValues(1, [LEVEL, NICK]), [UNSET, UNSET]);
  });

  it("keeps its state at the slots of ERC-7201's formula, and none in ordinary ones", async () => {
    await as(f.token, f.holder).burn(2);
    expect(await slot(namespace("TraitRegistry") + 4n), "the count of traits").to.equal(2n);
    expect(await slot(hashOf(1n, hashOf(1n, namespace("TraitStore") + 1n))), "a text").to.equal(BigInt(word("Al")));
    expect(await slot(hashOf(0n, namespace("Tokens"))), "the mark of a burn").to.equal(1n << 8n);
    for (let position = 0n; position < 16n; position++) expect(await slot(position)).to.equal(0n);
  });
});
