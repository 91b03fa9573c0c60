import type { TraitValue } from "../../traits/trait.js";

/** A row of a text table or of a sheet. An empty cell is "". */
export interface Row {
  /** Its line or row number, from 1. */
  number: number;
  cells: TraitValue[];
}
