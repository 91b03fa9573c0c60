// Ponder loads all code through Vite. This makes the library's files in ../src take their packages from here, so that
// the repository's own install is not needed.
export default { resolve: { dedupe: ["ethers", "lossless-json", "multiformats", "zod"] } };
