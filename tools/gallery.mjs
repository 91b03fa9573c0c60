// Bundles gallery/ into gallery/dist, which the package ships and `nft serve` reads.
import { mkdirSync, readdirSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { basename, join } from "node:path";
import { build } from "esbuild";
import { root } from "./run.mjs";

/** A page is a folder with these three files. They become `<page>.html`, `<page>.js` and `<page>.css`. */
const PAGES = ["browse", "mint"];
const ENTRIES = ["index.html", "main.ts", "main.css"];

// The mint page shares a module that can also build trees. This CommonJS package would be kept though it is unused.
const dropUnusedTrees = {
  name: "drop-unused-trees",
  setup: (bundler) =>
    bundler.onResolve({ filter: /^@openzeppelin\/merkle-tree$/ }, ({ path }) => ({
      path: createRequire(import.meta.url).resolve(path),
      sideEffects: false,
    })),
};

const outdir = join(root, "gallery", "dist");
const { outputFiles } = await build({
  absWorkingDir: root,
  entryPoints: PAGES.flatMap((page) => ENTRIES.map((file) => ({ in: `gallery/${page}/${file}`, out: page }))),
  loader: { ".html": "copy" },
  bundle: true,
  minify: true,
  plugins: [dropUnusedTrees],
  format: "esm",
  target: "es2023",
  outdir,
  write: false,
}).catch((error) => {
  // esbuild has printed what is wrong with the sources.
  if (error.errors?.length > 0) process.exit(1);
  throw error;
});

// A server may be starting meanwhile, so the folder is never emptied and no file is seen half written.
const stage = `${outdir}.${process.pid}`;
mkdirSync(outdir, { recursive: true });
for (const { path, contents } of outputFiles) {
  writeFileSync(stage, contents);
  renameSync(stage, path);
}
const built = new Set(outputFiles.map(({ path }) => basename(path)));
for (const name of readdirSync(outdir)) if (!built.has(name)) rmSync(join(outdir, name), { recursive: true });
