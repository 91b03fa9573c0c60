import type { Compiled } from "../contracts.js";
import { shippedCode, type OwnContracts } from "../launch/deployment.js";

/** DropSale's code. It is loaded when it is needed, because `npm start` does not compile it. */
export function saleCode(own: OwnContracts): Promise<Compiled> {
  const load = async (): Promise<Compiled> =>
    (await import("../../bindings/factories/drop/DropSale__factory.js")).DropSale__factory;
  return shippedCode("DropSale", load, own);
}
