/** The nearest-rank percentile of durations in milliseconds, or undefined when there are none. */
function percentile(durations, share) {
  const sorted = durations.toSorted();
  return sorted[Math.ceil(sorted.length * share) - 1];
}

export function latencyByRoute(requests) {
  const byRoute = new Map();
  for (const { route, startedAt, endedAt } of requests) {
    if (!byRoute.has(route)) byRoute.set(route, []);
    byRoute.get(route).push(endedAt - startedAt);
  }
  return [...byRoute].map(([route, durations]) => ({
    route,
    median: percentile(durations, 0.5),
    slow: percentile(durations, 0.95),
  }));
}
