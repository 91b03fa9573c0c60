import type { Collection } from "../collection/collection.js";
import { contractMetadata, type Attribute } from "../collection/metadata.js";
import type { Token } from "../collection/token.js";
import { counted, quote } from "../common/text.js";
import { annotatedAttributes } from "./annotations.js";

/** Something of the collection that a format has no place for. */
export interface Loss {
  what: string;
  /** How many tokens it affects. Absent where it belongs to the collection as a whole. */
  tokens?: number;
  firstToken?: bigint;
}

/** Collects losses, each kind once. */
export class Losses {
  readonly #losses = new Map<string, Loss>();
  readonly #lastToken = new Map<string, bigint>();

  /** Tokens must come one after another, so that each is counted once. */
  add(what: string, token?: Pick<Token, "id">): void {
    const loss = this.#losses.get(what) ?? { what };
    this.#losses.set(what, loss);
    if (token === undefined || this.#lastToken.get(what) === token.id) return;
    this.#lastToken.set(what, token.id);
    loss.tokens = (loss.tokens ?? 0) + 1;
    loss.firstToken ??= token.id;
  }

  /** Token JSON describes a token, and says nothing of who holds how many. */
  addHoldings(token: Token): void {
    if (token.owner !== undefined) this.add("the owner", token);
    if ((token.amount ?? 1n) !== 1n) this.add("the amount", token);
    if (token.cap !== undefined) this.add("the cap", token);
  }

  /** For a format that has no trait document. */
  addTraitRules({ document }: Collection): void {
    if (document.traits.length > 0) this.add("the traits' bounds, permissions and sale rules");
  }

  /** The collection's own fields, but for those that the format holds. */
  addContractFields({ config }: Collection, held: readonly string[]): void {
    const fields = [...Object.keys(contractMetadata(config)), ...(config.royalty === undefined ? [] : ["royalty"])];
    const lost = fields.filter((field) => !held.includes(field));
    if (lost.length > 0) this.add(`the collection's ${lost.join(", ")}`);
  }

  addExtra(token: Token): void {
    for (const field of Object.keys(token.extra ?? {})) this.add(`the extra field ${quote(field)}`, token);
  }

  list(): Loss[] {
    return [...this.#losses.values()];
  }
}

/**
 * `json` with the token's extra fields, but for the one that is `placed` in it already. Extra attributes join the
 * rendered ones; any other field that has the name of one of the format's is a loss.
 */
export function withExtra(json: object, token: Token, losses: Losses, placed?: string): object {
  const fields = new Map<string, unknown>(Object.entries(json));
  for (const [field, value] of Object.entries(token.extra ?? {})) {
    const own = fields.get(field);
    if (own === undefined) fields.set(field, value);
    else if (field === "attributes" && Array.isArray(value))
      fields.set(field, annotatedAttributes(own as Attribute[], value));
    else if (field !== placed) losses.add(`the extra field ${quote(field)}, whose name the format uses`, token);
  }
  return fields;
}

/** `the owner (300 tokens, first token 1)`. */
export function describeLoss({ what, tokens, firstToken }: Loss): string {
  if (tokens === undefined) return what;
  return `${what} (${tokens === 1 ? "" : `${counted(tokens, "token")}, first `}token ${firstToken})`;
}
