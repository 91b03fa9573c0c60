import type { Provider } from "ethers";
import type { FolderPhase } from "../../collection/drop/phases.js";
import type { Reporter } from "../../common/reporter.js";
import type { DeploymentRecord } from "../deployment-record.js";
import type { OwnContracts } from "./deployment.js";

/** What planning a launch needs beside the folder. */
export interface PlanContext {
  provider: Provider;
  account: string;
  record?: DeploymentRecord;
  contracts: OwnContracts;
  /** Existing labels may change their text. */
  relabel: boolean;
  /** Of a drop. */
  phases?: FolderPhase[];
  maxMints?: number;
  /** Tokens whose owner cannot receive them are left for a later launch. */
  skipRefused?: boolean;
  /** A token contract that is still to be deployed is a clone. */
  clone?: boolean;
  reporter: Reporter;
}
