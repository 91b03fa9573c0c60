/** The deterministic deployer of EIP-7997. It takes a salt and then creation code, and deploys that by CREATE2. */
export const DEPLOYER = {
  address: "0x4e59b44847b379578588920cA78FbF26c0B4956C",
  code:
    "0x7fffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffe0" +
    "3601600081602082378035828234f58015156039578182fd5b8082525050506014600cf3",
};
