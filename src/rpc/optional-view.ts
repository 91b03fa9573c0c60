import { isError } from "ethers";
import { faultOf, revertDataOf } from "./node-errors.js";

/** The result of a view; undefined if there is no contract or it lacks the function. A failing node still throws. */
export async function unlessRefused<T>(call: Promise<T>): Promise<T | undefined> {
  try {
    return await call;
  } catch (error) {
    const fault = faultOf(error);
    if (isError(error, "BAD_DATA") || (fault !== undefined && revertDataOf(fault) !== undefined)) return undefined;
    throw error;
  }
}
