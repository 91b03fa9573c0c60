import { readFile } from "node:fs/promises";
import { join, relative, resolve, sep } from "node:path";
import { fileURLToPath } from "node:url";
import { accessorsFor } from "../../../chain/client/solidity-accessors.js";
import { solidityFor } from "../../../chain/client/solidity.js";
import { GENERATED_MARK, typescriptFor } from "../../../chain/client/typescript.js";
import { readHead } from "../../../collection/folder.js";
import { TraitkitError } from "../../../common/errors.js";
import { isMissing, writeAtomically } from "../../../common/files.js";
import { quote } from "../../../common/text.js";
import { command } from "../../command.js";

export default command<{ dir: string; out?: string; name?: string }>(async (args) => {
  const { config, document } = await readHead(args.dir);
  const { out = args.dir, name = nameAfter(config.name) } = args;
  // No keyword of either language starts with a capital, and Date is the one name that the types use.
  if (!/^[A-Z]\w*$/.test(name) || name === "Date") {
    throw new TraitkitError(`--name ${quote(name)} will not do. Give one such as HeroTraits.`);
  }
  const files = {
    typescript: join(out, `${name}.ts`),
    solidity: join(out, `${name}.sol`),
    accessors: join(out, `${name}Lib.sol`),
  };
  for (const path of Object.values(files)) await requireGenerated(path);
  await writeAtomically(files.typescript, typescriptFor(name, document.traits));
  await writeAtomically(files.solidity, solidityFor(name, document.traits));
  await writeAtomically(files.accessors, accessorsFor(`${name}Lib`, document.traits, interfaceFrom(out)));
  return { json: { name, ...files }, text: `Wrote ${files.typescript}, ${files.solidity} and ${files.accessors}.` };
});

/** The import path of the game's interface. A fork does not have itself as a package, so it gets a relative one. */
function interfaceFrom(out: string): string {
  const [root, path] = [
    fileURLToPath(new URL("../../../../", import.meta.url)),
    "contracts/interfaces/IGameCollection.sol",
  ];
  if (!(resolve(out) + sep).startsWith(root)) return `traitkit/${path}`;
  const near = relative(out, join(root, path)).replaceAll(sep, "/");
  return near.startsWith("../") ? near : `./${near}`;
}

/** `Épée club` gives `EpeeClubTraits`. */
function nameAfter(title: string): string {
  const words = title
    .normalize("NFKD")
    .replace(/[\p{M}']/gu, "")
    .match(/[A-Za-z][A-Za-z\d]*/g) ?? ["collection"];
  return `${words
    .map((word) => word.charAt(0).toUpperCase() + word.slice(1))
    .join("")
    .slice(0, 60)}Traits`;
}

async function requireGenerated(path: string): Promise<void> {
  const text = await readFile(path, "utf8").catch((error: unknown) => {
    if (!isMissing(error)) throw error;
  });
  if (text === undefined || text.startsWith(GENERATED_MARK)) return;
  throw new TraitkitError(`${path} exists, and was not written by "nft types". Give another --name or --out.`);
}
