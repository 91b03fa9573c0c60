import { Interface } from "ethers";
import { dropSaleAbi } from "../../abis/index.js";

/** From the committed ABIs, so that reading a drop needs no build of DropSale. */
export const saleAbi = new Interface(dropSaleAbi);
