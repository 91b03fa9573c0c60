import { expect } from "chai";
import type { FunctionFragment } from "ethers";
import { eventsOf, word } from "../../support/evm.js";
import { BARE, IDS, KEY, NEXT, UNKNOWN_KEY, type Preset } from "../../support/preset.js";
import { numberSpec } from "../traits/TraitRegistry.behavior.js";
import { presentAnew } from "./RenderedMetadata.behavior.js";

/** Every function that could alter the JSON of an existing token, and the ids for which this call of it does. */
const SETTERS: Record<string, [changed: bigint[], send: (p: Preset) => ReturnType<typeof presentAnew>]> = {
  setTrait: [[2n], (p) => p.token.setTrait(2, KEY.Luck, word(0))],
  setTraits: [[2n], (p) => p.token.setTraits(2, [KEY.Level, KEY.Nick], [word(1), word("Al")])],
  compareAndSetTrait: [[3n], (p) => p.token.compareAndSetTrait(3, KEY.Level, word(30), word(1))],
  adjustTrait: [[3n], (p) => p.token.adjustTrait(3, KEY.Gold, -1)],
  setTraitList: [[1n, 8n], (p) => p.token.setTraitList(KEY.Level, [8, 1], [word(1), word(2)])],
  setTraitListUniform: [[2n, 7n], (p) => p.token.setTraitListUniform(KEY.Motto, [7, 2], word("Back"))],
  setTraitRange: [[3n, 5n], (p) => p.token.setTraitRange(KEY.Level, 3, [1, 40, 3].map(word))],
  setTraitRangeUniform: [IDS.slice(2), (p) => p.token.setTraitRangeUniform(KEY.Score, 3, NEXT, word(1))],
  loadTraits: [
    [7n, 8n],
    (p) => p.token.loadTraits([p.pack(7n, [{ Level: word(1) }]), p.pack(8n, [{ Score: word(1) }])]),
  ],
  mintLots: [[BARE], (p) => p.token.mintLots([[p.other, NEXT, NEXT, 1]], [p.pack(BARE, [{ Level: word(1) }])])],
  setPresentation: [IDS, (p) => presentAnew(p, { templates: { description: "New" } })],
  defineTraits: [[], (p) => p.token.defineTraits([numberSpec(UNKNOWN_KEY)])],
  extendMaxValue: [[], (p) => p.token.extendMaxValue(KEY.Level, 100)],
  addLabels: [[], (p) => p.token.addLabels(KEY.Motto, 2, [word("Onward")])],
  limitTraitChanges: [[], (p) => p.token.limitTraitChanges(KEY.Level, 0)],
  freezeTrait: [[], (p) => p.token.freezeTrait(KEY.Level)],
  freezeTokens: [[], (p) => p.token.freezeTokens(IDS)],
  freezeMetadata: [[], (p) => p.token.freezeMetadata()],
};

/** What deals with new tokens, ownership, roles, or state that is no part of the JSON. */
const NO_SETTER =
  /^mint|^deal$|Deck$|^burn|transfer|approv|Role$|Ownership$|^(keepItemsForGood|tightenSupply|setRoyalty|setBlueprintDecoder|writeData|refresh)$/i;

/** Whether an event, which gives its ids as a pair, a list or one number from `position` on, names the id. */
function covers(id: bigint, [name, ...args]: unknown[], position: number): boolean {
  const [first, second] = args.slice(position) as [bigint | bigint[], bigint];
  if (Array.isArray(first)) return first.includes(id);
  return /Range|Batch/.test(String(name)) ? first <= id && id <= second : first === id;
}

export function shouldBehaveLikeERC4906(p: Preset): void {
  const uris = () => Promise.all(IDS.map((id) => p.token.tokenURI(id)));

  describe("ERC-4906", () => {
    let before: string[];

    it("is tried below on every setter", () => {
      const functions = p.token.interface.fragments.filter(({ type }) => type === "function") as FunctionFragment[];
      const setters = functions.filter(({ constant, name }) => !constant && (name in SETTERS || !NO_SETTER.test(name)));
      expect(setters.map(({ name }) => name)).to.have.members(Object.keys(SETTERS));
    });

    for (const [setter, [expected, send]] of Object.entries(SETTERS)) {
      const title = expected.length > 0 ? "covers each id whose JSON is changed by" : "finds no JSON changed by";
      it(`${title} ${setter}`, async () => {
        before ??= await uris();
        const events = await eventsOf(send(p));
        const after = await uris();
        expect(IDS.filter((_, index) => after[index] !== before[index])).to.deep.equal(expected);

        const named = (pattern: RegExp) => events.filter(([name]) => pattern.test(String(name)));
        for (const id of expected) {
          expect(
            named(/MetadataUpdate$/).some((event) => covers(id, event, 0)),
            `ERC-4906 for ${id}`,
          ).to.equal(true);
          if (setter === "setPresentation") continue;
          expect(
            named(/^TraitUpdated/).some((event) => covers(id, event, 1)),
            `ERC-7496 for ${id}`,
          ).to.equal(true);
        }
      });
    }
  });
}
