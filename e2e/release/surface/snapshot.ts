/** What each place (a module, a command, a file, a contract) offers, as lines that a later version must still have. */
export type Surface = Record<string, string[]>;

/** A surface as it is stored. Contracts inherit most of their lines, so each is written once, with all its places. */
export type Snapshot = { places: string[]; offer: string[] }[];

export function snapshotOf(surface: Surface): Snapshot {
  const lines = Object.entries(surface).flatMap(([place, offer]) => offer.map((line) => ({ place, line })));
  const placed = [...Map.groupBy(lines, ({ line }) => line)].map(([line, found]) => ({
    line,
    places: [...new Set(found.map(({ place }) => place))].sort(),
  }));
  return [...Map.groupBy(placed, ({ places }) => places.join()).values()].map((group) => ({
    places: group[0]!.places,
    offer: group.map(({ line }) => line).sort(),
  }));
}

/** The lines of the snapshot that the surface lacks. */
export function missingFrom(surface: Surface, snapshot: Snapshot): string[] {
  return snapshot.flatMap(({ places, offer }) =>
    places.flatMap((place) =>
      offer.filter((line) => !surface[place]?.includes(line)).map((line) => `${place}: ${line}`),
    ),
  );
}
