// Lets `npm start` and `npm test` work in a fresh clone. Each compiles the contracts that it needs by itself.
import "./first-install.mjs";
import "./install.mjs";

// A static import would look for esbuild before it is installed.
await import("./gallery.mjs");
