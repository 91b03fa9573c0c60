import { existsSync, readFileSync } from "node:fs";
import { homedir } from "node:os";
import { isAbsolute, join, relative, resolve, sep } from "node:path";
import { fileURLToPath } from "node:url";
import { TraitkitError } from "../common/errors.js";
import { quote } from "../common/text.js";
import { readManifest, specOf } from "./manifest.js";

/**
 * How a project in `dir` is to depend on the copy of Traitkit at `root`: by the tarball, git URL, folder or version
 * that the copy came from. `npx <source>` also installs into a folder with a package.json, in npm's cache.
 */
export function sourceOf(root: string, dir: string): string {
  const parts = resolve(root).split(sep);
  const hosts = parts.flatMap((part, index) =>
    part === "node_modules" ? [parts.slice(0, index).join(sep) + sep] : [],
  );
  if (hosts.length === 0) return pathSpec(root, dir);
  for (const host of hosts.reverse()) {
    const spec = specOf(readManifest(host)?.manifest ?? {}, "traitkit") ?? installedSpec(host);
    if (spec !== undefined) return rebased(spec, host, dir);
  }
  // A guess at the registry could fetch a package other than the one that is running.
  throw new TraitkitError(
    "npm kept no record of where this copy of Traitkit came from. Say it with --from <tarball, folder, git URL or version>.",
  );
}

/** The value of `--from`, as a project in `dir` writes it. */
export function givenSource(from: string, dir: string): string {
  const isPath = /^(\.|~\/|file:)/.test(from) || isAbsolute(from) || /^[^:]+\.(tgz|tar|tar\.gz)$/.test(from);
  if (from.trim() === "") throw new TraitkitError("--from needs a tarball, a folder, a git URL or a version.");
  if (!isPath && !existsSync(from)) return from;
  const path = pathIn(from, process.cwd());
  if (!existsSync(path)) throw new TraitkitError(`--from: there is no file or folder ${quote(from)}.`);
  return pathSpec(path, dir);
}

/** npm lists all that it installed in node_modules/.package-lock.json, also under `--no-save` and in a workspace. */
function installedSpec(host: string): string | undefined {
  const path = join(host, "node_modules", ".package-lock.json");
  if (!existsSync(path)) return undefined;
  type Lock = { packages?: Record<string, { version: string; resolved?: string }> };
  const entry = (JSON.parse(readFileSync(path, "utf8")) as Lock).packages?.["node_modules/traitkit"];
  if (entry === undefined) return undefined;
  const isFromRegistry = entry.resolved?.endsWith(`/-/traitkit-${entry.version}.tgz`) ?? true;
  return isFromRegistry ? `^${entry.version}` : entry.resolved;
}

function rebased(spec: string, host: string, dir: string): string {
  return /^(file:|\.|\/|~\/)/.test(spec) ? pathSpec(pathIn(spec, host), dir) : spec;
}

function pathIn(spec: string, base: string): string {
  if (spec.startsWith("file:///")) return fileURLToPath(spec);
  const path = spec.replace(/^file:/, "");
  return path.startsWith("~/") ? join(homedir(), path.slice(2)) : resolve(base, path);
}

function pathSpec(path: string, dir: string): string {
  return `file:${relative(dir, path).replaceAll(sep, "/")}`;
}
