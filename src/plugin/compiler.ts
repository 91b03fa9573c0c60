/**
 * solc 0.8.39's own order of optimizer steps, less "F". That step copies a function for each constant that it is called
 * with, which adds about 2 KB to a preset and saves next to no gas.
 */
const OPTIMIZER_STEPS =
  "dfDvulfnTUtnIfxa[r]EscLMVcul[j]Trpeulxa[r]cLvifMCTUca[r]LSsTOtfDnca[r]IulcscCTUtvifMx[scCTUt]" +
  "TOntnfDIulvifMjmul[jul]VcTOculjmul:fDnTOcmuO";

/** The compiler settings under which the presets fit the size limit. Cancun is the newest that Immutable zkEVM runs. */
export const compilerSettings = {
  evmVersion: "cancun",
  viaIR: true,
  optimizer: { enabled: true, runs: 1, details: { yulDetails: { optimizerSteps: OPTIMIZER_STEPS } } },
  // The usual hash covers paths, and whatever else was built in the same job. Shared code's address follows from its
  // bytes, and must be the same in every project.
  metadata: { bytecodeHash: "none" },
};

/** The build profile that `hardhat test` takes where a project has one. Its code is never launched. */
export const QUICK_PROFILE = "quickTests";
