import { appendFile, readFile } from "node:fs/promises";
import { join } from "node:path";
import type { Signer } from "ethers";
import { readPaintedFolder } from "../../art/paint.js";
import type { TextField } from "../../collection/config.js";
import { checkTokens } from "../../collection/rules.js";
import { formatToken, parseToken, type Token } from "../../collection/token.js";
import { TraitkitError } from "../../common/errors.js";
import { parseJson } from "../../common/json.js";
import { providerOf } from "../../rpc/sender/funds.js";
import { ascending } from "../../traits/word.js";
import { isDone } from "../launch/plan.js";
import { launch, type Launched, type LaunchOptions, prepareLaunch } from "../launch/index.js";

/** What a token shows in place of the collection's templates. */
export type OwnText = Partial<Record<TextField, string>>;

/** Each mint reads the folder that the one before it left. */
let turn: Promise<unknown> = Promise.resolve();

/**
 * A token's own text is part of the manifest, and each launch builds that from the folder. So the token becomes a line
 * of `tokens.jsonl`, and a launch mints it: text that was put on chain by any other way would be lost at the next one.
 */
export function mintThroughFolder(
  dir: string,
  signer: Signer,
  token: Token,
  options: LaunchOptions,
): Promise<Launched> {
  const minting = turn.then(() => addAndLaunch(dir, signer, token, options));
  turn = minting.catch(() => undefined);
  return minting;
}

async function addAndLaunch(dir: string, signer: Signer, given: Token, options: LaunchOptions): Promise<Launched> {
  const folder = await readPaintedFolder(dir);
  const path = join(dir, "tokens.jsonl");
  const [line, before] = [formatToken(given), await readFile(path, "utf8")];
  const token = parseToken(parseJson(line), folder.document.traits, before.trimEnd().split("\n").length + 1);
  if (folder.tokens.some(({ id }) => id === token.id)) {
    throw new TraitkitError(`token ${token.id} is in tokens.jsonl already. If it is not minted, run "nft launch".`);
  }
  if (folder.config.drop !== undefined) throw new TraitkitError("a drop's tokens are minted only by its sale.");
  if (!isDone(await prepareLaunch(dir, folder, providerOf(signer), await signer.getAddress(), options))) {
    throw new TraitkitError(`${dir} has edits that are not on chain, and this mint would send them. Run "nft launch".`);
  }
  const collection = { ...folder, tokens: [...folder.tokens, token].sort((a, b) => ascending(a.id, b.id)) };
  checkTokens(collection);
  return launch(dir, collection, signer, {
    ...options,
    // After every check and before the first transaction, so that "nft launch" can finish a run that is cut short.
    async approve(plan) {
      if (!plan.toMint.includes(token)) throw new TraitkitError(`token ${token.id} has been minted before.`);
      await appendFile(path, `${before === "" || before.endsWith("\n") ? "" : "\n"}${line}\n`);
    },
  });
}
