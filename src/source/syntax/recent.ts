export interface Recent<Value> {
  get(key: string): Value | undefined;
  /** The remembered value, or else a new one. */
  ensure(key: string, weight: number, make: () => Value): Value;
}

/** Remembers the values last asked for, up to a total weight. */
export function recentValues<Value>(limit: number): Recent<Value> {
  const entries = new Map<string, { value: Value; weight: number }>();
  let total = 0;

  function get(key: string): Value | undefined {
    const entry = entries.get(key);
    if (entry && entries.delete(key)) entries.set(key, entry);
    return entry?.value;
  }

  function add(key: string, weight: number, value: Value): Value {
    entries.set(key, { value, weight });
    total += weight;
    if (total > limit) makeRoom(key);
    return value;
  }

  /** A tenth at a time, since each walk through a Map first steps over all the entries deleted from its start. */
  function makeRoom(newest: string): void {
    for (const [oldest, { weight }] of entries) {
      if (total <= (oldest === newest ? limit : limit * 0.9)) break;
      entries.delete(oldest);
      total -= weight;
    }
  }

  return { get, ensure: (key, weight, make) => get(key) ?? add(key, weight, make()) };
}
