import type { Steps } from '../../engine/steps.js';
import type { SourceFile } from '../../source/repository.js';

/** One file for a built-in job to work on. */
export interface FileChange {
  file: SourceFile;
  /** The version to compare with. Absent for a new file, and with `all` or `backlog`: every line counts as changed. */
  before?: SourceFile;
}

/** A built-in job: what it takes, what it asks about one file, and what it records. */
export interface FileJob<Value> {
  /** Paths that it takes beside code when the user sets no `include`, even those usually left out, such as lock files. */
  alsoTakes?(path: string): boolean;
  /** Whether vendored files are taken. */
  takesVendored?: boolean;
  /** Bytes; 1 MB by default. */
  sizeLimit?(path: string): number | undefined;
  /** A reason to leave the path out, such as `test file`. */
  leavesOut?(path: string): string | undefined;
  /** Whether a change of layout alone is work for it. By default it is skipped as `reformatted`. */
  takesReformatting?: boolean;
  /** Items run at once. */
  concurrency?: number;
  run(change: FileChange, steps: Steps): Promise<Value>;
  /** Called once with what `run` returned. */
  settle(value: Value): void;
}
