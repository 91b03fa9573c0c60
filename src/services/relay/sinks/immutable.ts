import { Refusal, type Endpoint } from "../../api.js";
import { IMMUTABLE, ImmutableClient, REFRESHES, refreshOf, type Refresh, type RefreshKind } from "../../immutable.js";
import type { Delivery, ShownToken, Sink } from "../sink.js";
import { StackFinder } from "./immutable-stacks.js";

/** A stack is seen whole only if all its tokens are in one batch. */
const STACKING_BATCH = 20_000;

/** Sends Immutable zkEVM the whole record of each changed token; with `stacks`, once for a stack that changed alike. */
export function immutableSink(endpoint: Endpoint, { stacks = false } = {}): Sink {
  const client = new ImmutableClient(endpoint);
  const finder = stacks ? new StackFinder(client) : undefined;
  /** Tokens that were found to be in no whole stack. They go by id, each read again when the rate lets it through. */
  let loose = 0;
  const room = (): number => Math.min(REFRESHES.tokens.most, client.allowances.tokens.room);

  function accept(refreshes: readonly Refresh[], delivery: Delivery): void {
    finder?.noteSent(refreshes);
    delivery.accepted(refreshes.map(({ id }) => BigInt(id)));
  }

  /** Gives those that are left to send by token id. */
  async function pushStacks(refreshes: readonly Refresh[], delivery: Delivery): Promise<Refresh[]> {
    const left = new Set(refreshes);
    const found = await finder?.find(refreshes, delivery.signal).catch((error: unknown) => {
      if (!(error instanceof Refusal)) throw error;
      delivery.note(`Immutable does not tell its stacks (${error.message}), so tokens go by their ids.`);
    });
    await sendAll(client, "stacks", found ?? [], delivery.signal, ({ members }, refusal) => {
      if (refusal !== undefined) return;
      accept(members, delivery);
      for (const member of members) left.delete(member);
    });
    return [...left];
  }

  return {
    name: "immutable",
    title: IMMUTABLE.title,
    needsMetadata: true,
    needsMints: true,
    allowance: client.allowances.tokens,
    batchSize: () => (stacks && loose === 0 ? STACKING_BATCH : room()),
    async push(tokens, delivery) {
      let refreshes = tokens.flatMap((token) => refreshesOf(token, delivery));
      if (stacks && loose === 0) {
        refreshes = await pushStacks(refreshes, delivery);
        loose = refreshes.length;
      }
      const now = refreshes.slice(0, Math.max(1, room()));
      await sendAll(client, "tokens", now, delivery.signal, (refresh, refusal) => {
        if (refusal === undefined) accept([refresh], delivery);
        else delivery.refused(BigInt(refresh.id), refusal.message);
      });
      loose = Math.max(0, loose - Math.max(1, now.length));
    },
  };
}

function refreshesOf({ id, metadata }: ShownToken, delivery: Delivery): Refresh[] {
  try {
    return [refreshOf(id, metadata)];
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    delivery.refused(id, error.message);
    return [];
  }
}

/** Immutable refuses a request as a whole, so a refused one is halved until the items at fault stand alone. */
async function sendAll<Item extends Refresh>(
  client: ImmutableClient,
  kind: RefreshKind,
  items: readonly Item[],
  signal: AbortSignal,
  settle: (item: Item, refusal?: Refusal) => void,
): Promise<void> {
  for (let rest = items; rest.length > 0;) {
    await client.allowances[kind].wait(1, signal);
    const request = rest.slice(0, client.fitting(kind, rest));
    rest = rest.slice(request.length);
    const refusal = await client.refresh(kind, request, signal).catch((error: unknown) => {
      if (error instanceof Refusal) return error;
      throw error;
    });
    if (refusal === undefined || request.length === 1) {
      for (const item of request) settle(item, refusal ?? undefined);
      continue;
    }
    const middle = request.length >> 1;
    await sendAll(client, kind, request.slice(0, middle), signal, settle);
    await sendAll(client, kind, request.slice(middle), signal, settle);
  }
}
