import { createHash } from "node:crypto";
import { groupBy } from "../../../common/batches.js";
import { JsonNumber, stringifyJson } from "../../../common/json.js";
import type { ImmutableClient, ListedToken, Refresh } from "../../immutable.js";

/** A refresh by `metadata_id`, and the refreshes by token id that it stands for. */
export interface StackRefresh extends Refresh {
  members: Refresh[];
}

/** How long Immutable is given to carry out a refresh that it has accepted. */
const TRANSIT_MS = 600_000;

/**
 * Finds the stacks that may be refreshed as one. A refresh by `metadata_id` changes every token in the stack, so who is
 * in it is asked of Immutable each time: it also moves tokens by itself, as when it first reads one.
 */
export class StackFinder {
  /** What Immutable accepted lately, by token id, oldest first. Its list may not show that yet. */
  readonly #sent = new Map<string, { look: string; at: number }>();

  constructor(private readonly client: ImmutableClient) {}

  noteSent(refreshes: readonly Refresh[]): void {
    for (const { id, record } of refreshes) {
      this.#sent.delete(id);
      this.#sent.set(id, { look: lookOf(record), at: Date.now() });
    }
    for (const [id, { at }] of this.#sent) {
      if (Date.now() - at < TRANSIT_MS) break;
      this.#sent.delete(id);
    }
  }

  /** The stacks of two or more tokens that are all among `refreshes`, with one and the same record. */
  async find(refreshes: readonly Refresh[], signal: AbortSignal): Promise<StackRefresh[]> {
    const alike = [...groupBy(refreshes, ({ record }) => digest(stringifyJson(record))).values()];
    if (alike.length === refreshes.length) return [];

    const listed = new Map<string, { id: string; stack: string | undefined; look: string }>();
    for await (const token of this.client.tokens(signal)) {
      listed.set(token.token_id, { id: token.token_id, stack: token.metadata_id ?? undefined, look: lookOf(token) });
    }
    // A token on its way may leave the stack that it is listed in, and join one that it is not listed in.
    const moving = [...this.#sent].filter(([id, { look, at }]) => {
      return Date.now() - at < TRANSIT_MS && listed.get(id)?.look !== look;
    });
    const unsettled = new Set(moving.flatMap(([id, { look }]) => [look, listed.get(id)?.look]));
    const stacks = groupBy(listed.values(), ({ stack }) => stack);
    const looks = new Set([...listed.values()].map(({ look }) => look));

    // One stack at most can take on a record. Any other that changed to it joins that one by token ids.
    return alike.flatMap((group) => {
      const [largest] = [...groupBy(group, ({ id }) => listed.get(id)?.stack)]
        .filter(([stack, members]) => members.length > 1 && members.length === stacks.get(stack)?.length)
        .sort(([, a], [, b]) => b.length - a.length);
      const [id, members = []] = largest ?? [];
      if (id === undefined || members[0] === undefined) return [];
      const { record } = members[0];
      const [before, after] = [listed.get(members[0].id)?.look, lookOf(record)];
      const isTaken = after !== before && looks.has(after);
      return isTaken || unsettled.has(before) || unsettled.has(after) ? [] : [{ id, record, members }];
    });
  }
}

/** What a record and Immutable's listing of it have in common, whatever it does to order and number formats. */
function lookOf({ name, image, attributes }: Pick<ListedToken, "name" | "image" | "attributes">): string {
  const values = (attributes ?? []).map(({ trait_type, value }) => {
    return `${trait_type}=${value instanceof JsonNumber ? Number(value.value) : String(value)}`;
  });
  return digest(JSON.stringify([name ?? "", image ?? "", values.sort()]));
}

function digest(text: string): string {
  return createHash("sha256").update(text).digest("base64");
}
