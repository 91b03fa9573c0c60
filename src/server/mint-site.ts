import { stat } from "node:fs/promises";
import { resolve } from "node:path";
import type { Collection } from "../collection/collection.js";
import { messageOf } from "../common/errors.js";
import type { Reporter } from "../common/reporter.js";
import { pictureFileOf } from "../export/site-format.js";
import { siteData } from "../export/site.js";
import type { Mirror } from "./chain-mirror.js";
import { Refusal } from "./http-replies.js";

type Data = Awaited<ReturnType<typeof siteData>>;

/** What the mint page reads, made anew when the folder or one of its allowlists is edited. */
export class MintSite {
  #made?: { folder: Collection; stamp: string; data: Promise<Data> };

  constructor(
    private readonly mirror: Mirror,
    private readonly dir: string,
    private readonly reporter: Reporter,
  ) {}

  /** The address of the sale, if the collection is a drop. */
  get sale(): string | undefined {
    return this.mirror.folder.config.drop && this.mirror.view.chain.deck?.sale;
  }

  requireSale(): string {
    if (this.sale === undefined) throw new Refusal(404, "This collection is not a drop, so it has no mint page.");
    return this.sale;
  }

  /** A file's JSON, or the link of the picture that it stands for. */
  async find(name: string): Promise<{ json: string } | { link: string } | undefined> {
    const { drop, files } = await this.data();
    if (drop.cover !== undefined && name === pictureFileOf(drop.cover)) return { link: drop.cover };
    const json = files.get(name);
    return json === undefined ? undefined : { json };
  }

  async data(): Promise<Data> {
    const { dir, mirror, reporter } = this;
    const [sale, collection] = [this.requireSale(), mirror.folder];
    const lists = collection.config.drop?.phases.flatMap(({ allowlist }) => allowlist ?? []) ?? [];
    const stats = await Promise.all(lists.map((file) => stat(resolve(dir, file)).catch(() => undefined)));
    const stamp = stats.map((file) => `${file?.ino} ${file?.mtimeMs} ${file?.size}`).join();
    if (this.#made?.folder === collection && this.#made.stamp === stamp) return this.#made.data;

    const last = this.#made?.data;
    const data = siteData({ dir, collection, record: mirror.record, sale }, true).catch((error: unknown) => {
      reporter.note(`The mint page cannot use the folder as it is. ${messageOf(error)}`);
      return last ?? Promise.reject(new Refusal(503, "An allowlist has an error. The server's log says which."));
    });
    this.#made = { folder: collection, stamp, data };
    return data;
  }
}
