import { resolve } from "node:path";
import { build, type BuildOptions } from "esbuild";

/** A page's script, bundled as a user would: for a browser, and with no shim. */
export async function bundlePage(contents: string, options: BuildOptions = {}): Promise<string> {
  const { outputFiles } = await build({
    stdin: { contents, resolveDir: resolve(".") },
    alias: { "traitkit/browser": "./src/browser.ts", "traitkit/abis": "./src/abis/index.ts" },
    ...{ bundle: true, minify: true, format: "esm", platform: "browser", logLevel: "silent" },
    ...options,
    write: false,
  });
  return outputFiles[0]!.text;
}
