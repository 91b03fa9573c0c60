import js from "@eslint/js";
import { defineConfig } from "eslint/config";
import tseslint from "typescript-eslint";
import noCycle from "./tools/no-cycle.mjs";

// The layers of src/, lowest first. A layer imports only those before it.
const LAYERS = [
  "common",
  "traits",
  "collection",
  "import",
  "art",
  "rpc",
  "chain",
  "export",
  "services",
  "server",
  "plugin",
  "init",
];

// Talking to a node has nothing to do with traits.
const KNOWS_NOTHING_OF = { rpc: ["traits", "collection", "import", "art", "bindings"] };

const layerRules = LAYERS.map((layer, index) => ({
  files: [`src/${layer}/**/*.ts`],
  rules: {
    "no-restricted-imports": [
      "error",
      {
        patterns: [
          ...[...LAYERS.slice(index + 1), ...(KNOWS_NOTHING_OF[layer] ?? [])].map((other) => ({
            regex: `^(\\.\\./)+${other}/`,
            message: `src/${layer} must not import src/${other}.`,
          })),
          ...(layer === "plugin" ? [] : [{ regex: "hardhat", message: "Only src/plugin imports Hardhat." }]),
        ],
      },
    ],
  },
}));

export default defineConfig(
  {
    ignores: [
      "artifacts",
      "cache",
      "coverage",
      "dist",
      "gallery/dist",
      "src/bindings",
      "indexer/generated",
      "indexer/.ponder",
    ],
  },
  js.configs.recommended,
  tseslint.configs.strict,
  { files: ["**/*.mjs"], languageOptions: { globals: { process: "readonly", console: "readonly", URL: "readonly" } } },
  {
    files: ["gallery/**/*.ts"],
    rules: {
      "no-restricted-imports": [
        "error",
        {
          patterns: [
            {
              regex: "/src/(?!chain/drop/(offer|sale-errors)|collection/drop/phases|export/site-format)",
              allowTypeImports: true,
              message: "The gallery takes only types from src/, and the modules that say that a page runs them.",
            },
          ],
        },
      ],
    },
  },
  {
    files: ["src/**/*.ts", "gallery/**/*.ts"],
    plugins: { traitkit: { rules: { "no-cycle": noCycle } } },
    rules: { "@typescript-eslint/explicit-module-boundary-types": "error", "traitkit/no-cycle": "error" },
  },
  {
    files: ["test/**", "e2e/**"],
    rules: {
      "@typescript-eslint/no-unused-expressions": "off",
      "@typescript-eslint/no-non-null-assertion": "off",
      "no-restricted-syntax": [
        "error",
        {
          selector: "ExpressionStatement > CallExpression[callee.object.name='fc'][callee.property.name='assert']",
          message: "fc.assert gives a promise. Await it, or the test cannot fail.",
        },
      ],
    },
  },
  layerRules,
);
