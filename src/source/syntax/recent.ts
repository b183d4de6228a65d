/** Remembers the values last asked for, up to a total weight. */
export function recentValues<Value>(limit: number): (key: string, weight: number, make: () => Value) => Value {
  const entries = new Map<string, { value: Value; weight: number }>();
  let total = 0;
  return (key, weight, make) => {
    const known = entries.get(key);
    const entry = known ?? { value: make(), weight };
    entries.delete(key);
    entries.set(key, entry);
    if (known) return known.value;
    total += weight;
    for (const [oldest, { weight: freed }] of entries) {
      if (total <= limit) break;
      entries.delete(oldest);
      total -= freed;
    }
    return entry.value;
  };
}
