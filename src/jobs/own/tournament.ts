// Orders many rows with a judge that sees only a few at a time. A round may take a day, so each is as wide as it can be.
import { digest } from '../../basics/hash.js';
import { chunked } from './chunks.js';

/** Up to this many half-heats all meet in one round: 28 requests at most. */
const MOST_BLOCKS = 8;

export interface Tournament<Row> {
  /** Rows in one heat; at least 2. */
  width: number;
  /** The same rows, best first. */
  judge(step: string, heat: Row[]): Promise<Row[]>;
}

/** The best `wanted` rows, best first. With a consistent judge the result is exact. */
export async function bestOf<Row>(rows: Row[], wanted: number, match: Tournament<Row>, step = 'rank'): Promise<Row[]> {
  const { width, judge } = match;
  if (wanted <= 0) return [];
  if (rows.length <= 1) return rows;
  if (rows.length <= width) return (await judge(step, rows)).slice(0, wanted);
  if (rows.length <= (width >> 1) * MOST_BLOCKS) return (await roundRobin(rows, match, step)).slice(0, wanted);
  if (wanted > 1 && wanted * 3 > width) return partition(rows, wanted, match, step);
  // A knockout: whatever the draw, no row of the best `wanted` can be further down its own heat.
  const heats = await Promise.all(chunked(rows, width).map((heat, at) => bestOf(heat, wanted, match, `${step}.${at}`)));
  return bestOf(heats.flat(), wanted, match, `${step}+`);
}

/** Every row meets every other in one round, and they are ordered by wins. */
async function roundRobin<Row>(rows: Row[], { width, judge }: Tournament<Row>, step: string): Promise<Row[]> {
  const blocks = chunked(rows, width >> 1);
  const blockOf = new Map(blocks.flatMap((block, at) => block.map((row) => [row, at])));
  const heats = blocks.flatMap((block, at) => blocks.slice(at + 1).map((other) => [...block, ...other]));
  const wins = new Map<Row, number>();
  for (const order of await Promise.all(heats.map((heat, at) => judge(`${step}.${at}`, heat)))) {
    for (const [place, row] of order.entries()) {
      // Rows of one block meet in every heat of that block, so each of those wins counts for less.
      const worth = (beaten: Row): number => (blockOf.get(beaten) === blockOf.get(row) ? 1 : blocks.length - 1);
      wins.set(
        row,
        order.slice(place + 1).reduce((sum, beaten) => sum + worth(beaten), wins.get(row) ?? 0),
      );
    }
  }
  return rows.toSorted((a, b) => (wins.get(b) ?? 0) - (wins.get(a) ?? 0));
}

/** A quicksort with half a heat of pivots: each row is placed among them, then the gaps are ordered side by side. */
async function partition<Row>(rows: Row[], wanted: number, match: Tournament<Row>, step: string): Promise<Row[]> {
  const drawn = shuffled(rows, step);
  const pivots = drawn.slice(0, match.width >> 1);
  const places = new Map(pivots.map((pivot) => [pivot, 0]));
  const gaps = Array.from({ length: pivots.length + 1 }, (): Row[] => []);
  // Mixed in with the pivots, so that a judge who favours the first rows still spreads them over the gaps.
  const orders = chunked(drawn.slice(pivots.length), match.width - pivots.length).map((others, at) =>
    match.judge(`${step}.${at}`, shuffled([...pivots, ...others], `${step}.${at}`)),
  );
  for (const order of await Promise.all(orders)) {
    let passed = 0;
    for (const row of order) {
      const sum = places.get(row);
      if (sum === undefined) gaps[passed]?.push(row);
      else places.set(row, sum + passed++);
    }
  }
  pivots.sort((a, b) => (places.get(a) ?? 0) - (places.get(b) ?? 0));

  let ahead = 0;
  const parts = gaps.map(async (gap, at) => {
    const left = wanted - ahead;
    ahead += gap.length + 1;
    const best = await bestOf(gap, left, match, `${step}/${at}`);
    return left > gap.length ? [...best, ...pivots.slice(at, at + 1)] : best;
  });
  return (await Promise.all(parts)).flat();
}

/** The same for the same seed, as a replay needs. */
function shuffled<Row>(rows: Row[], seed: string): Row[] {
  const lots = rows.map((row, at) => ({ row, lot: Number.parseInt(digest(`${seed} ${at}`, 12), 16) }));
  return lots.sort((a, b) => a.lot - b.lot).map(({ row }) => row);
}
