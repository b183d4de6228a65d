/** A clock on which sleeping takes no real time. */
export function fakeClock(start = Date.now()) {
  let time = start;
  const clock = {
    now: () => time,
    pass(hours: number) {
      time += hours * 3_600_000;
    },
    /** Called after each sleep. */
    onSleep: (_milliseconds: number) => {},
    async sleep(milliseconds: number) {
      time += milliseconds;
      clock.onSleep(milliseconds);
    },
  };
  return clock;
}
