import { randomUUID } from "node:crypto";
import { createReadStream } from "node:fs";
import { request as httpRequest, type IncomingMessage } from "node:http";
import { request as httpsRequest } from "node:https";
import { basename } from "node:path";
import { pipeline } from "node:stream/promises";
import { z } from "zod";
import { messageOf, TraitkitError } from "../../common/errors.js";
import type { Reporter } from "../../common/reporter.js";
import { isTransientStatus, retry, retryAfterMs, Transient, type RetryOptions } from "../../common/retry.js";
import { quote } from "../../common/text.js";
import type { Car } from "./car.js";
import { isLoopback, serviceUrl, under } from "../service-url.js";
import { cidOf } from "./uri.js";

/** A server with Kubo's RPC API. */
export interface Endpoint {
  /** Such as `http://127.0.0.1:5001`. */
  url: string;
  /** Sent as a bearer token. */
  token?: string;
  retry?: RetryOptions;
  /** How long the connection may be silent. A node is silent while it pins, so the default is ten minutes. */
  idleMs?: number;
}

const MAX_REPLY_BYTES = 1 << 20;

const replyLine = z.object({
  Root: z.object({ Cid: z.object({ "/": z.string() }), PinErrorMsg: z.string().nullish() }).nullish(),
  Message: z.string().nullish(),
});

/** The address of `dag/import` at an endpoint. Refuses an endpoint that would expose its token. */
export function importUrlOf({ url, token }: Endpoint): URL {
  const target = under(serviceUrl(url, "--endpoint", /\/api\/v0(\/dag\/import)?$/), "/api/v0/dag/import");
  target.searchParams.set("pin-roots", "true");
  if (token === undefined) return target;
  if (!/^[\x21-\x7e]+$/.test(token)) throw new TraitkitError("IPFS_API_TOKEN must be the token alone, with no spaces.");
  if (target.protocol === "http:" && !isLoopback(target)) {
    throw new TraitkitError(`IPFS_API_TOKEN would go to ${target.origin} unencrypted. Use https://.`);
  }
  return target;
}

/** Streams a CAR file to an endpoint, and makes sure that the endpoint pinned the same root. */
export async function uploadCar(car: Car, endpoint: Endpoint, reporter: Reporter): Promise<void> {
  const url = importUrlOf(endpoint);
  const said = (text: string): string =>
    quote((endpoint.token ? text.replaceAll(endpoint.token, "<token>") : text).trim());
  const onRetry = (error: Transient, delayMs: number): void =>
    reporter.note(`${error.message} Trying again in ${Math.ceil(delayMs / 1000)} s.`);

  await retry(
    async () => {
      const { response, body } = await post(url, car, endpoint, reporter).catch((error: NodeJS.ErrnoException) => {
        throw new Transient(`the upload to ${url.origin} failed (${error.code ?? messageOf(error)}).`);
      });
      const lines = body.split("\n").flatMap((line) => replyLine.safeParse(jsonOf(line)).data ?? []);
      const complaint = lines.find(({ Message }) => Message)?.Message ?? response.trailers["x-stream-error"];
      const status = response.statusCode ?? 0;
      if (status !== 200) throw refusal(url, response, said(complaint ?? body));
      if (complaint) throw new Transient(`${url.origin} broke off the import: ${said(complaint)}.`);

      const roots = lines.flatMap(({ Root }) => Root ?? []);
      const root = roots.find(({ Cid }) => cidOf(Cid["/"])?.toV1().toString() === car.root);
      if (root === undefined) {
        const answer = roots[0] === undefined ? `no root (${said(body)})` : `the root ${said(roots[0].Cid["/"])}`;
        throw new TraitkitError(`${url.origin} answered with ${answer}, and the root of ${car.path} is ${car.root}.`);
      }
      if (root.PinErrorMsg)
        throw new TraitkitError(`${url.origin} did not pin ${car.root}: ${said(root.PinErrorMsg)}.`);
    },
    { attempts: 6, firstDelayMs: 250, onRetry, ...endpoint.retry },
  );
}

function refusal(url: URL, { statusCode: status = 0, headers }: IncomingMessage, reason: string): TraitkitError {
  const message = `${url.origin} answered ${status}: ${reason}.`;
  if (isTransientStatus(status)) return new Transient(message, retryAfterMs(headers["retry-after"]));
  const advice =
    status === 401 || status === 403
      ? "Check IPFS_API_TOKEN, in the environment or the keystore."
      : "Check that --endpoint is the RPC API's own address, and not a gateway's.";
  return new TraitkitError(status === 413 ? message : `${message} ${advice}`);
}

// Node's own client, and not fetch: it follows no redirect, reads trailers, and sets no limit on the whole upload's time.
function post(
  url: URL,
  car: Car,
  { token, idleMs = 600_000 }: Endpoint,
  reporter: Reporter,
): Promise<{ response: IncomingMessage; body: string }> {
  const boundary = randomUUID();
  const name = basename(car.path);
  const start = `--${boundary}\r\nContent-Disposition: form-data; name="file"; filename="${name}"\r\nContent-Type: application/vnd.ipld.car\r\n\r\n`;
  const end = `\r\n--${boundary}--\r\n`;
  const headers = {
    "content-type": `multipart/form-data; boundary=${boundary}`,
    "content-length": Buffer.byteLength(start + end) + car.bytes,
    ...(token !== undefined && { authorization: `Bearer ${token}` }),
  };

  async function* parts(): AsyncIterable<string | Buffer> {
    let sent = 0;
    yield start;
    for await (const chunk of createReadStream(car.path, { highWaterMark: 1 << 18 }) as AsyncIterable<Buffer>) {
      yield chunk;
      reporter.progress(`Uploading ${name.split("-")[0]} (bytes)`, (sent += chunk.length), car.bytes);
    }
    yield end;
  }

  const request = (url.protocol === "https:" ? httpsRequest : httpRequest)(url, {
    method: "POST",
    headers,
    agent: false,
    timeout: idleMs,
  });
  return new Promise<{ response: IncomingMessage; body: string }>((resolve, reject) => {
    let isAnswered = false;
    // A server that refuses early closes the connection under the upload, and its answer is the better message.
    const fail = (error: unknown): void => void (isAnswered || reject(error));
    request.on("error", fail).on("timeout", () => reject(new Error("no answer")));
    request.on("response", (response) => {
      isAnswered = true;
      let body = "";
      response.setEncoding("utf8").on("data", (text: string) => (body = (body + text).slice(0, MAX_REPLY_BYTES)));
      response.on("error", reject).on("end", () => resolve({ response, body }));
    });
    pipeline(parts(), request).catch(fail);
  }).finally(() => request.destroy());
}

function jsonOf(line: string): unknown {
  try {
    return JSON.parse(line);
  } catch {
    return undefined;
  }
}
