import { readFileSync } from "node:fs";
import { resolve } from "node:path";
import { isAddress, type Address } from "viem";
import { at, messageOf, TraitkitError } from "../../src/common/errors.js";
import { parseJson } from "../../src/common/json.js";
import { quote } from "../../src/common/text.js";
import { serviceUrl } from "../../src/services/service-url.js";
import { parseDocument } from "../../src/traits/document.js";

export interface Settings {
  rpcUrl: URL;
  contract: Address;
  startBlock?: number;
  databaseUrl?: string;
  /** Where PGlite keeps its files. */
  dataDir: string;
  /** The text of a trait document that stands in for the contract's own. */
  document?: string;
  gateway?: string;
}

/** Reads and checks the environment. A message never repeats an address of a service, which may hold a key. */
export function readSettings(env: NodeJS.ProcessEnv): Settings {
  const optional = <T>(name: string, read: (text: string, name: string) => T): T | undefined =>
    env[name] ? read(env[name], name) : undefined;
  const required = <T>(name: string, what: string, read: (text: string, name: string) => T): T => {
    if (!env[name]) throw new TraitkitError(`${name} is not set. Give ${what}.`);
    return read(env[name], name);
  };
  // npm runs a script in the package's folder, and notes where it was called.
  const path = (text: string): string => resolve(env.INIT_CWD ?? "", text);

  optional("PORT", wholeNumber(1, 65_535));
  return {
    rpcUrl: required("RPC_URL", "the address of a node, such as http://127.0.0.1:8545", httpUrl),
    contract: required("CONTRACT", "the address of an ERC-7496 contract", address),
    startBlock: optional("START_BLOCK", wholeNumber(0, Number.MAX_SAFE_INTEGER)),
    databaseUrl: optional("DATABASE_URL", (text) => text),
    dataDir: optional("DATA_DIR", path) ?? resolve(".ponder/data"),
    document: optional("TRAIT_DOCUMENT", (text, name) => at(`${name} ${text}`, () => documentIn(path(text)))),
    gateway: optional("IPFS_GATEWAY", (text, name) => serviceUrl(text, name, /$/).href),
  };
}

function wholeNumber(min: number, max: number): (text: string, name: string) => number {
  return (text, name) => {
    if (/^\d+$/.test(text) && Number(text) >= min && Number(text) <= max) return Number(text);
    throw new TraitkitError(`${name} is ${quote(text)}. Give a whole number from ${min} to ${max}.`);
  };
}

function httpUrl(text: string, name: string): URL {
  if (/^https?:\/\//i.test(text) && URL.canParse(text)) return new URL(text);
  throw new TraitkitError(`${name} takes an address that starts with http:// or https://.`);
}

function address(text: string, name: string): Address {
  if (isAddress(text)) return text.toLowerCase() as Address;
  throw new TraitkitError(`${name} is not an address, or its checksum is wrong. Give 0x and 40 hex digits.`);
}

function documentIn(path: string): string {
  let text: string;
  try {
    text = readFileSync(path, "utf8").replace(/^\ufeff/, "");
  } catch (error) {
    throw new TraitkitError(`cannot be read (${messageOf(error)}).`);
  }
  parseDocument(parseJson(text));
  return text;
}
