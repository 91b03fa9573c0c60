import { TraitkitError } from "../common/errors.js";

/**
 * The address that a user gave for a service, without `route` or a slash at its end. A message never repeats it, since
 * an address may have a key in it.
 */
export function serviceUrl(text: string, flag: string, route: RegExp): URL {
  const url = URL.parse(text);
  if (url === null || !["http:", "https:"].includes(url.protocol)) {
    throw new TraitkitError(`${flag} takes an address that starts with http:// or https://.`);
  }
  if (url.username !== "" || url.password !== "") throw new TraitkitError(`${flag} must not have a password in it.`);
  url.pathname = url.pathname.replace(/\/+$/, "").replace(route, "");
  return url;
}

/** `url` with `path` added to its own. */
export function under(url: URL, path: string): URL {
  const joined = new URL(url);
  joined.pathname = url.pathname.replace(/\/$/, "") + path;
  return joined;
}

/** Whether the address is of this machine, so that plain HTTP exposes nothing. */
export function isLoopback({ hostname }: URL): boolean {
  return /^(localhost|127(\.\d+){3}|\[::1\])$/.test(hostname);
}
