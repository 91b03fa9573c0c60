import hre from "hardhat";

/** Runs a command in this process, and gives what it printed. */
export async function nft(verb: string, args: object, runtime = hre) {
  const printed = { stdout: "", stderr: "" };
  const writers = [process.stdout.write, process.stderr.write] as const;
  for (const name of ["stdout", "stderr"] as const) {
    process[name].write = ((text: string, done?: () => void) => {
      printed[name] += text;
      done?.();
      return true;
    }) as never;
  }
  try {
    await runtime.tasks.getTask(["nft", verb]).run({ ...args });
    return { ...printed, failed: process.exitCode === 1 };
  } finally {
    [process.stdout.write, process.stderr.write] = writers;
    process.exitCode = undefined;
  }
}
