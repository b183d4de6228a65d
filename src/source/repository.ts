export interface TreeEntry {
  path: string;
  blob: string;
  /** `100644`, `100755`, `120000` (symlink) or `160000` (submodule). */
  mode: string;
}

/** One file in two commits. A new file has no `before`, a deleted one no `after`; a rename has two paths. */
export interface Change {
  before?: TreeEntry;
  after?: TreeEntry;
}

/** Questions about commits. Each fetches what a shallow checkout lacks. */
export interface History {
  /** When it was committed. Nothing when it is gone. */
  timeOf(commit: string): Promise<number | undefined>;
  /** The commit that a branch, a tag, an id or the like of `HEAD~2` names, with `head` standing for `HEAD`. */
  resolve(ref: string, head: string): Promise<string | undefined>;
  /** Where the branch that ends at `head` stood at that time. Nothing when it had no commit yet. */
  before(time: number, head: string): Promise<string | undefined>;
  /** Where `head` left the history of `base`; `base` itself when the checkout does not show that. */
  forkPoint(base: string, head: string): Promise<string>;
  /** Empty when either commit is gone. */
  changes(from: string, to: string): Promise<Change[]>;
  /** How many of the recent commits changed each path. */
  churn(head: string): Promise<Map<string, number>>;
}

/** A git repository, read from its objects and never from its work tree. */
export interface Repository {
  root: string;
  history: History;
  /** The commit that is checked out. */
  head(): Promise<string>;
  /** The branch's newest commit: asked of the remote, and fetched, in the Action; `head` elsewhere. */
  tip(): Promise<string>;
  /** Makes the next `head` and `tip` look again, as after a wait. */
  forgetTip(): void;
  /** Fetches a commit that a shallow checkout lacks. False when it is gone for good; throws when git cannot tell. */
  ensure(commit: string): Promise<boolean>;
  /** A blob's bytes. If it is missing, `commit` is fetched first. Nothing when it is gone for good. */
  read(blob: string, commit?: string): Promise<Buffer | undefined>;
  /** As `read`, but a blob of more than `limit` bytes is never held in memory. */
  readUpTo(limit: number, blob: string, commit?: string): Promise<Buffer | 'too large' | undefined>;
  /** One path of a commit. Cheap: folders are read once, as they are needed. */
  entry(commit: string, path: string): Promise<TreeEntry | undefined>;
  /** The files directly in a folder (`''` is the root). Cheap in the same way. */
  folder(commit: string, path: string): Promise<TreeEntry[]>;
  /** Every file. Slow in a large repository, so keep it off the path of a usual night's plan. */
  tree(commit: string): Promise<TreeEntry[]>;
  /** Where the files of `from` that were renamed are in `to`: old path to new. Empty when `from` is gone. */
  renames(from: string, to: string): Promise<Map<string, string>>;
  /** Lines that hold any of the words, whole. At most `limit`. */
  grep(commit: string, words: string[], limit: number): Promise<{ path: string; line: number }[]>;
  /** A file at a ref, a tag or a commit id, fetched if need be. */
  show(ref: string, path: string): Promise<Buffer | undefined>;
  close(): Promise<void>;
}

/** A secret that was found. It holds no part of the secret. */
export interface Secret {
  line: number;
  /** Such as `GitHub token`. */
  kind: string;
}

/** A file ready to show a model: decoded, with LF line ends and no byte-order mark, and with secrets redacted. */
export interface SourceFile extends TreeEntry {
  commit: string;
  /** Has as many lines as the file. */
  text: string;
  secrets: Secret[];
}

/** Reads `SourceFile`s, remembering the recent ones. */
export interface Sources {
  repository: Repository;
  /** Nothing when the path is not there, or is not a regular text file of at most 1 MB. */
  at(commit: string, path: string): Promise<SourceFile | undefined>;
  /** `limit` is in bytes, for a file that may be over 1 MB. */
  load(commit: string, entry: TreeEntry, limit?: number): Promise<SourceFile | undefined>;
}

/** Stands in for a secret. */
export const REDACTION_MARK = '[REDACTED]';
