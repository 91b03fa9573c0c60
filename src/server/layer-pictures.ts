import { once } from "node:events";
import { Painter, PainterBusy } from "../art/painter.js";
import type { Collection } from "../collection/collection.js";
import { TraitkitError } from "../common/errors.js";
import type { Entry, Mirror } from "./chain-mirror.js";
import { CACHING, Refusal, replyOf, type Reply } from "./http-replies.js";

/** A little longer than the server takes to see a new block. */
const CATCH_UP_MS = 2500;

/** The pictures that the server composes from the folder's layers. */
export class LayerPictures {
  #painter?: Painter;
  /** So that a picture is hashed once for as long as it is cached. */
  readonly #replies = new WeakMap<Buffer, Reply>();
  #byRow?: { version: number; ids: Map<bigint | undefined, bigint> };

  constructor(
    private readonly dir: string,
    private readonly mirror: Mirror,
  ) {}

  /** Checks the folder's layers and draws from them. If they are refused, the earlier ones stay. */
  async open(collection: Collection): Promise<void> {
    this.#painter = collection.config.art && (await Painter.open(this.dir, collection));
  }

  /** Undefined if the collection has no layers, or the token is not revealed. */
  async of({ view, token }: Entry, caching: keyof typeof CACHING): Promise<Reply | undefined> {
    if (this.#painter === undefined || view.rows.areHidden) return undefined;
    const png = await this.#painter.png(token).catch((error: unknown) => {
      if (error instanceof PainterBusy) throw new Refusal(503, error.message);
      // A layer that was damaged since the start is no fault of the request.
      throw error instanceof TraitkitError ? new Error(error.message, { cause: error }) : error;
    });
    const reply = this.#replies.get(png) ?? replyOf(png, caching, { "content-type": "image/png" });
    this.#replies.set(png, reply);
    return { ...reply, headers: { ...reply.headers, "cache-control": CACHING[caching] } };
  }

  /**
   * `/images/<id>.png?v=<version>`. A marketplace may follow a new link before the server has seen the change, and
   * would keep the old picture under it. So a request for another version than the present one waits a moment.
   */
  async atLink(id: bigint, version: string | undefined): Promise<Reply> {
    if (this.#painter === undefined) throw new Refusal(404, "The collection has no art from layers.");
    const isPresent = (entry?: Entry): boolean => entry !== undefined && versionOf(entry) === version;
    let entry = this.#linked(id);
    if (version !== undefined && !isPresent(entry)) {
      const signal = AbortSignal.timeout(CATCH_UP_MS);
      while (!isPresent(entry) && !signal.aborted) {
        await once(this.mirror, "change", { signal }).catch(() => undefined);
        entry = this.#linked(id);
      }
    }
    const caching = version === undefined ? "revalidate" : isPresent(entry) ? "art" : "never";
    const reply = entry && (await this.of(entry, caching));
    if (reply === undefined) throw new Refusal(404, `There is no picture ${id}.`);
    return reply;
  }

  /** In a shuffled drop, the id in a link is that of the token's row. */
  #linked(id: bigint): Entry | undefined {
    const { view, version, entries } = this.mirror;
    const { dealing } = view.rows;
    if (dealing === undefined) return this.mirror.get(id);
    if (this.#byRow?.version !== version) {
      this.#byRow = { version, ids: new Map(entries.map(({ token }) => [dealing.rowOf(token.id)?.id, token.id])) };
    }
    return this.mirror.get(this.#byRow.ids.get(id) ?? -1n);
  }
}

function versionOf({ view, token }: Entry): string | null {
  return new URLSearchParams(view.render(token).image?.split("?")[1]).get("v");
}
