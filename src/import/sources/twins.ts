import { readFileSync } from "node:fs";
import { join } from "node:path";
import { TraitkitError } from "../../common/errors.js";
import { counted } from "../../common/text.js";
import type { Reading } from "../entry.js";

const LONG = /^[0-9a-f]{64}(\.json)?$/i;
const SHORT = /^\d{1,63}(\.json)?$/i;

/**
 * The files to read, where a folder has its tokens twice for clients that spell an id differently: as `26.json`, and
 * by 64 digits or as `26`. `hex` are those among them whose names are surely hex.
 */
export function withoutTwins(
  dir: string,
  names: string[],
  { options, notes }: Reading,
): { names: string[]; hex: Set<string> } {
  const stem = (name: string): string => name.replace(/\.json$/i, "");
  const short = new Map(names.filter((name) => SHORT.test(name)).map((name) => [BigInt(stem(name)), name]));
  const long = names.filter((name) => LONG.test(name));
  const pairsBy = (prefix: string): [string, string][] =>
    long.flatMap((name): [string, string][] => {
      const twin = prefix === "" && /\D/.test(stem(name)) ? undefined : short.get(BigInt(prefix + stem(name)));
      return twin === undefined ? [] : [[name, twin]];
    });
  const [asHex, asDecimal] = [pairsBy("0x"), pairsBy("")];
  const isHex = asHex.length > 0 && asHex.length >= asDecimal.length;
  const all = new Set(names);
  const bare = names.flatMap((name): [string, string][] => (all.has(`${name}.json`) ? [[name, `${name}.json`]] : []));

  const content = (name: string): string => readFileSync(join(dir, name), "latin1").replace(/\s/g, "");
  const dropped = new Set(bare.filter(([a, b]) => content(a) === content(b)).map(([name]) => name));
  for (const [name, twin] of isHex ? asHex : asDecimal) {
    const isChosen = options.id === "file:hex" || options.id === "file:decimal";
    if (!isChosen && content(name) !== content(twin)) {
      throw new TraitkitError(
        `${twin} and ${name} are the same token, and differ. Choose with --id file:decimal or --id file:hex.`,
      );
    }
    dropped.add(options.id === "file:hex" ? twin : name);
  }
  if (dropped.size > 0)
    notes.add(`Skipped ${counted(dropped.size, "file")} whose token is also there under another name.`);
  return { names: names.filter((name) => !dropped.has(name)), hex: new Set(isHex ? long : []) };
}
