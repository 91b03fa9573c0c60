/** Where long work tells what it is doing. The library never prints by itself. */
export interface Reporter {
  /** Something that the user should know: a warning, a reason for waiting. */
  note(message: string): void;
  /** `done` of `total` units of the step named `label` are finished. */
  progress(label: string, done: number, total: number): void;
}

/** The reporter for callers that give none. */
export const silent: Reporter = { note: () => undefined, progress: () => undefined };
