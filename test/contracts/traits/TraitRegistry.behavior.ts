import { expect } from "chai";
import { id as hashText } from "ethers";
import { Kind, storageOf, UNLIMITED, type TraitSpec } from "../../../src/traits/spec.js";
import { emits, refuses, returns, word } from "../../support/evm.js";
import { KEY, LEGEND, UNKNOWN_KEY, type Preset } from "../../support/preset.js";

/** The spec of a dynamic number from 0 to 6, but for `changes`. */
export function numberSpec(key: string, changes: Partial<TraitSpec> = {}): TraitSpec {
  const rules = { changeLimit: UNLIMITED, holderCanUpdate: false, zeroClears: false };
  return { key, kind: Kind.Number, bits: 3, min: 0n, max: 6n, ...rules, ...changes };
}

const BAD_SPECS: Record<string, Partial<TraitSpec>> = {
  "a key that is taken": { key: KEY.Level },
  "no bits": { bits: 0, kind: Kind.List, min: 1n, max: 0n },
  "more than 96 bits": { bits: 97 },
  "more values than its bits hold": { max: 7n },
  "a maximum just below the minimum": { min: 7n },
  "a minimum past 96 signed bits": { min: 2n ** 95n, max: 2n ** 95n },
  "a list that does not start at 1": { kind: Kind.List },
  "a keyed list that claims labels": { kind: Kind.KeyedList, min: 1n },
  "text of more than 32 bytes": { kind: Kind.Text, bits: 1, max: 33n },
  "text with crossed lengths": { kind: Kind.Text, bits: 1, min: 7n },
  "a wide number with a cell": { kind: Kind.WideNumber },
};

export function shouldBehaveLikeTraitRegistry(p: Preset): void {
  const specs = (widths: number[]) => widths.map((bits, index) => numberSpec(word(index), { bits, max: 0n }));

  describe("the registry of traits", () => {
    it("tells every trait's rules as they were defined", () => {
      for (const trait of p.collection.document.traits) {
        expect(p.layout.find(({ key }) => key === trait.key)).to.deep.include({ ...storageOf(trait), frozen: false });
      }
    });

    it("adds a trait after the launch, which existing tokens have unset", async () => {
      const before = await p.wordsOf(1n);
      await emits(p.token.defineTraits([numberSpec(UNKNOWN_KEY)]), ["TraitMetadataURIUpdated"]);
      await returns(p.token.readTraits([1], [UNKNOWN_KEY]), ["0x08", "0x00", [word(0)]]);
      await p.token.setTrait(1, UNKNOWN_KEY, word(6));
      await returns(p.token.getTraitValue(1, UNKNOWN_KEY), word(6));
      expect(await p.wordsOf(1n)).to.deep.equal(before);
    });

    it("refuses a spec that does not suit its kind", async () => {
      for (const changes of Object.values(BAD_SPECS)) {
        const spec = numberSpec(UNKNOWN_KEY, changes);
        await refuses(p.token.defineTraits([spec]), "InvalidTraitSpec", spec.key);
      }
      const twice = [numberSpec(UNKNOWN_KEY), numberSpec(UNKNOWN_KEY)];
      await refuses(p.token.defineTraits(twice), "InvalidTraitSpec", UNKNOWN_KEY);
    });

    it("takes a group of 254 bits, and neither a wider nor an empty one", async () => {
      await refuses(p.token.defineTraits([]), "InvalidTraitGroup");
      await refuses(p.token.defineTraits(specs([96, 96, 63])), "InvalidTraitGroup");
      const top = 2n ** 62n - 2n;
      await p.token.defineTraits([...specs([96, 96]), numberSpec(UNKNOWN_KEY, { bits: 62, max: top })]);
      await p.token.setTraitRangeUniform(UNKNOWN_KEY, 1, 2, word(top));
      await returns(p.token.getTraitValues(2, [word(1), UNKNOWN_KEY]), [word(0), word(top)]);
    });

    it("takes 256 traits and no more, and counts the last one's changes", async () => {
      const last = numberSpec(UNKNOWN_KEY, { changeLimit: 1 });
      await p.token.defineTraits([...specs(Array(255 - p.layout.length).fill(1)), last]);
      await refuses(p.token.defineTraits([numberSpec(hashText("More"))]), "InvalidTraitGroup");
      await p.token.setTrait(1, UNKNOWN_KEY, word(6));
      await refuses(p.token.setTrait(1, UNKNOWN_KEY, word(5)), "NoChangesLeft", 1, UNKNOWN_KEY);
      if (p.standard === "erc721a") return;
      await p.burn(1n);
      await p.mint(p.holder, 1n);
      await p.token.setTrait(1, UNKNOWN_KEY, word(5));
    });

    it("adds labels to a numbered list up to its width, and nothing when asked twice", async () => {
      const mintWithClass = (label: number) =>
        p.token.mintWithTraits.staticCall(p.holder, 9, 1, [KEY.Class], [word(label)]);
      await refuses(mintWithClass(4), "TraitValueOutOfBounds", KEY.Class, word(4));
      for (let time = 0; time < 2; time++)
        await emits(p.token.addLabels(KEY.Class, 15, []), ["TraitMetadataURIUpdated"]);
      await mintWithClass(15);
      await refuses(p.token.addLabels(KEY.Class, 16, []), "InvalidLabels", KEY.Class);
    });

    it("adds keys to a keyed list and mapped words to free text", async () => {
      const lead = hashText("Lead");
      await p.token.addLabels(KEY.Badge, 3, [lead]);
      await p.token.addLabels(KEY.Motto, 2, [lead]);
      await p.token.setTraits(1, [KEY.Badge, KEY.Motto], [lead, lead]);
      await returns(p.token.getTraitValues(1, [KEY.Badge, KEY.Motto]), [lead, lead]);
      await returns(p.token.getMappedWords(KEY.Motto), [LEGEND, lead]);
    });

    it("refuses labels that shrink a list, repeat, miscount, overflow or do not suit the trait", async () => {
      const cases: [string, number, string[]][] = [
        [KEY.Class, 2, []],
        [KEY.Class, 4, [word(4)]],
        [KEY.Motto, 2, [LEGEND]],
        [KEY.Badge, 4, [word(8), word(8)]],
        [KEY.Badge, 4, [word(8)]],
        [KEY.Badge, 8, [1, 2, 3, 4, 5, 6].map(word)],
        [KEY.Level, 0, []],
        [KEY.Level, 100, []],
      ];
      for (const [key, total, words] of cases)
        await refuses(p.token.addLabels(key, total, words), "InvalidLabels", key);
    });
  });
}
