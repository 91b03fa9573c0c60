import { findTrait, type Trait } from "./trait.js";

/** The traits that a user means by a name. A `trait_type` stands for all that share it, such as `Items 1` and `Items 2`. */
export function traitsCalled(traits: readonly Trait[], name: string): Trait[] {
  for (const key of [(text: string): string => text, (text: string): string => text.toLowerCase()]) {
    const found = traits.filter((trait) =>
      [trait.name, trait.displayName, trait.traitType].map(key).includes(key(name)),
    );
    if (found.length > 0) return found;
  }
  return [findTrait(traits, name)];
}

/** The traits in a flag's list, such as `Hat,Eyes`. A name may itself hold commas, so the longest that fits is taken. */
export function traitsListed(traits: readonly Trait[], list: string): Trait[] {
  const known = new Set(traits.flatMap(({ name, displayName, traitType }) => [name, displayName, traitType]));
  const pieces = list.split(",");
  const found: Trait[] = [];
  while (pieces.length > 0) {
    const nameOf = (count: number): string => pieces.slice(0, count).join(",").trim();
    const count =
      1 +
      Math.max(
        0,
        pieces.findLastIndex((_, index) => known.has(nameOf(index + 1))),
      );
    // An attribute with no trait_type has the empty one, which a stray comma must not choose.
    if (nameOf(count) !== "") found.push(...traitsCalled(traits, nameOf(count)));
    pieces.splice(0, count);
  }
  return found.length > 0 ? found : [findTrait(traits, list)];
}
