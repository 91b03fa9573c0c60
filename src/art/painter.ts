import { paintFor, type ArtLayer } from "../collection/art-layers.js";
import type { Collection } from "../collection/collection.js";
import type { Token } from "../collection/token.js";
import { TraitkitError } from "../common/errors.js";
import { BoundedCache } from "./bounded-cache.js";
import { takeInventory, type Inventory } from "./inventory.js";
import { checkSameSize, findLayer, naming, readLayer, type LayerFile } from "./layer-file.js";
import { composePng, rasterise, type Pixels } from "./pixels.js";

export const PAINTER_LIMITS = {
  /** Of decoded layers, and of finished pictures. */
  layerBytes: 256 << 20,
  pictureBytes: 32 << 20,
  /** Pictures that are composed at once. It is half of Node's thread pool, which file reads need too. */
  atOnce: 2,
  /** Pictures that may wait for their turn. */
  waiting: 256,
};

/** What an entry takes beside its bytes, so that tiny pictures are bounded too. */
const ENTRY_BYTES = 2048;

/** More pictures are asked for than may wait. */
export class PainterBusy extends TraitkitError {}

type Drawn = Pick<Token, "traits" | "hidden">;

/** Composes tokens' pictures from a folder's layers. A file that is redrawn shows in the next picture. */
export class Painter {
  readonly #layers: BoundedCache<Pixels>;
  readonly #pictures: BoundedCache<Buffer>;
  readonly #queue: (() => void)[] = [];
  #working = 0;

  private constructor(
    private readonly dir: string,
    readonly inventory: Inventory,
    private readonly limits: typeof PAINTER_LIMITS,
  ) {
    this.#layers = new BoundedCache(limits.layerBytes, ({ rgba }) => rgba.length + ENTRY_BYTES);
    this.#pictures = new BoundedCache(limits.pictureBytes, (png) => png.length + ENTRY_BYTES);
  }

  /** Checks every layer first. */
  static async open(dir: string, collection: Collection, limits = PAINTER_LIMITS): Promise<Painter> {
    return new Painter(dir, await takeInventory(dir, collection), limits);
  }

  /** The token's picture. While it is cached, tokens that look alike get the same buffer. */
  async png(token: Drawn): Promise<Buffer> {
    const found = await Promise.all(this.inventory.layers.map((layer) => this.#find(layer, token)));
    const stack = found.filter((paint) => paint !== undefined);
    return this.#pictures.get(JSON.stringify(stack), () =>
      this.#inTurn(async () => {
        const layers: (Pixels | string)[] = [];
        for (const paint of stack) layers.push(typeof paint === "string" ? paint : await this.#pixels(paint));
        return composePng(this.inventory, layers);
      }),
    );
  }

  /** What each layer draws for the token, bottom first: pixels, a colour or nothing. */
  layersOf(token: Drawn): Promise<(Pixels | string | undefined)[]> {
    return Promise.all(
      this.inventory.layers.map(async (layer) => {
        const paint = await this.#find(layer, token);
        return typeof paint === "object" ? this.#pixels(paint) : paint;
      }),
    );
  }

  // The chain may hold a value that the folder does not. If it names no file, or cannot, it draws nothing.
  async #find(layer: ArtLayer, token: Drawn): Promise<LayerFile | string | undefined> {
    let paint;
    try {
      paint = paintFor(layer, token);
    } catch (error) {
      if (!(error instanceof TraitkitError)) throw error;
    }
    return paint && ("color" in paint ? paint.color : findLayer(this.dir, paint.file));
  }

  #pixels(found: LayerFile): Promise<Pixels> {
    return this.#layers.get(`${found.stamp} ${found.path}`, async () => {
      const image = await readLayer(found);
      checkSameSize({ ...image, file: found.file }, { ...this.inventory, file: "every other layer" });
      return image.kind === "svg" ? naming(found.file, rasterise(image)) : image;
    });
  }

  async #inTurn<T>(work: () => Promise<T>): Promise<T> {
    if (this.#working < this.limits.atOnce) this.#working++;
    else if (this.#queue.length < this.limits.waiting) await new Promise<void>((go) => this.#queue.push(go));
    else throw new PainterBusy("Too many pictures are being drawn. Ask again in a moment.");
    try {
      return await work();
    } finally {
      const next = this.#queue.shift();
      if (next === undefined) this.#working--;
      else next();
    }
  }
}
