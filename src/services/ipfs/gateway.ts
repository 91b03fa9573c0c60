import { TraitkitError } from "../../common/errors.js";
import { isTransientStatus, retry, retryAfterMs, Transient, type RetryOptions } from "../../common/retry.js";
import { serviceUrl, under } from "../service-url.js";
import { encodePath, type IpfsPath } from "./uri.js";

const TIMEOUT_MS = 60_000;

/** The gateway itself is at fault, so going on to other links would tell nothing. */
export class GatewayError extends TraitkitError {}

/** Reads from an IPFS path gateway, and from no other host. */
export class Gateway {
  readonly #url: URL;
  readonly #retry: RetryOptions;

  constructor(url: string, options?: RetryOptions) {
    this.#url = serviceUrl(url, "--gateway", /\/ipfs$/);
    this.#retry = { attempts: 4, firstDelayMs: 250, ...options };
  }

  /** A file's first `limit` bytes, or a little more. */
  async read({ root, names }: IpfsPath, limit: number): Promise<Uint8Array> {
    const url = under(this.#url, `/ipfs/${[root.toString(), ...names.map(encodePath)].join("/")}`);
    // A gateway answers 502 or 504 for content that it cannot find. That is the link's fault; the rest is its own.
    let isLinkAtFault = false;
    try {
      return await retry(async () => {
        isLinkAtFault = false;
        const { response, bytes } = await get(url, limit);
        if (response.ok) return bytes;
        const { status, headers } = response;
        if (status >= 300 && status < 400) {
          isLinkAtFault = URL.parse(headers.get("location") ?? "", url.href)?.href === `${url.href}/`;
          if (isLinkAtFault) throw new TraitkitError("is a directory, not a file");
          throw new TraitkitError(
            "redirects elsewhere, which is not followed. Give one that serves /ipfs/<cid> itself",
          );
        }
        isLinkAtFault = ![401, 403, 429, 503].includes(status);
        const message = isLinkAtFault ? `gets ${status} from the gateway` : `answers ${status}`;
        throw isTransientStatus(status)
          ? new Transient(message, retryAfterMs(headers.get("retry-after")))
          : new TraitkitError(message);
      }, this.#retry);
    } catch (error) {
      if (isLinkAtFault || !(error instanceof TraitkitError)) throw error;
      throw new GatewayError(`the gateway ${url.origin} ${error.message}.`);
    }
  }
}

async function get(url: URL, limit: number): Promise<{ response: Response; bytes: Uint8Array }> {
  try {
    const response = await fetch(url, { redirect: "manual", signal: AbortSignal.timeout(TIMEOUT_MS) });
    return { response, bytes: await firstBytes(response.body ?? [], limit) };
  } catch {
    throw new Transient("does not answer");
  }
}

/** Reads until the content ends or is longer than `limit`. */
export async function firstBytes(
  content: AsyncIterable<Uint8Array> | Uint8Array[],
  limit: number,
): Promise<Uint8Array> {
  const chunks: Uint8Array[] = [];
  let length = 0;
  for await (const chunk of content) {
    chunks.push(chunk);
    if ((length += chunk.length) > limit) break;
  }
  return Buffer.concat(chunks);
}
