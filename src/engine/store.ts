export interface Span {
  since: number;
  until: number;
}

/** Where state outlives a run. */
export interface Store {
  /** The newest saved state, or nothing on a first run. Throws rather than pass over state it cannot open. */
  load(): Promise<Buffer | undefined>;
  /** Whole or not at all. Throws if another run has saved since `load`. */
  save(state: Buffer): Promise<void>;
  /** The spans, ending after the given time, in which saves may have been made that have since been dropped. */
  losses?(after: number): Promise<Span[]>;
  /** Releases a lock. */
  close(): Promise<void>;
  /** A sentence that tells the user how to throw the state away. */
  afresh: string;
  /** The largest state that it takes, in bytes. */
  limit?: number;
  /** State older than this is saved again even when unchanged, because the store lets it expire. */
  refreshAfter?: number;
}
