import { appendFileSync } from "node:fs";
import config from "../../hardhat.config.js";
import { deviceOf, ledgerPlugin } from "../../test/support/ledger.js";

// The project's config, with a Ledger account on Sepolia. The device logs each nonce that it is asked to sign.
const device = deviceOf(process.env.DEVICE_KEY!);
device.confirm = ({ nonce }) => {
  appendFileSync(process.env.DEVICE_LOG!, `${nonce}\n`);
  if (process.env.DIE_AT_NONCE === String(nonce)) process.kill(process.pid, "SIGKILL");
};
const from = device.wallet.address;

export default {
  ...config,
  plugins: [...config.plugins!, ledgerPlugin(device)],
  networks: { sepolia: { ...config.networks!.sepolia, ledgerAccounts: [from], from } },
};
