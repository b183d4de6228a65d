import { type Git, startGit } from './command.js';

export interface GitObject {
  id: string;
  type: string;
  /** Absent when the object is over the limit. */
  bytes?: Buffer;
}

export interface Objects {
  /** By id or by any name that git resolves. Nothing when it is not here. */
  read(name: string, limit?: number): Promise<GitObject | undefined>;
  close(): Promise<void>;
}

interface Wish {
  limit: number;
  resolve(object: GitObject | undefined): void;
  reject(error: Error): void;
}

/** Reads objects through one `git cat-file --batch`, started at the first read, and again if it dies. */
export function openObjects(git: Git): Objects {
  let stream: Objects | undefined;
  return {
    async read(name, limit) {
      if (/[\n\r\0]/.test(name)) return undefined;
      stream ??= startStream(git, () => {
        stream = undefined;
      });
      return stream.read(name, limit);
    },
    close: async () => stream?.close(),
  };
}

function startStream(git: Git, onEnd: () => void): Objects {
  const { child, ended } = startGit(git, ['cat-file', '--batch']);
  const wishes = new Map<number, Wish>();
  let [asked, answered] = [0, 0];
  let unsent = '';

  const parse = objectParser(
    () => wishes.get(answered)?.limit ?? 0,
    (object) => {
      wishes.get(answered)?.resolve(object);
      wishes.delete(answered++);
    },
  );
  child.stdout.on('data', parse);
  const finished = ended.then(({ failure }) => {
    onEnd();
    for (const wish of wishes.values()) wish.reject(failure);
  });

  function flush(): void {
    if (unsent) child.stdin.write(unsent);
    unsent = '';
  }

  return {
    read: (name, limit = Number.POSITIVE_INFINITY) =>
      new Promise((resolve, reject) => {
        wishes.set(asked++, { limit, resolve, reject });
        // One write for all the names asked for in this turn of the event loop.
        if (!unsent) setImmediate(flush);
        unsent += `${name}\n`;
      }),
    close() {
      flush();
      child.stdin.end();
      return finished;
    },
  };
}

/** Each answer is `id type size\n`, the bytes and `\n`; or one line that says the name is missing or ambiguous. */
function objectParser(limit: () => number, emit: (object: GitObject | undefined) => void): (chunk: Buffer) => void {
  let header = '';
  let body: { object: GitObject; size: number; filled: number } | undefined;

  function readHeader(chunk: Buffer, from: number): number {
    const end = chunk.indexOf(10, from);
    header += chunk.toString('latin1', from, end < 0 ? chunk.length : end);
    if (end < 0) return chunk.length;
    const [, id, type, digits] = /^([0-9a-f]{40,64}) (\w+) (\d+)$/.exec(header) ?? [];
    const size = Number(digits);
    header = '';
    if (!id || !type) emit(undefined);
    else
      body = { object: { id, type, bytes: size <= limit() ? Buffer.allocUnsafe(size) : undefined }, size, filled: 0 };
    return end + 1;
  }

  return (chunk) => {
    for (let at = 0; at < chunk.length; ) {
      if (!body) {
        at = readHeader(chunk, at);
        continue;
      }
      const taken = Math.min(chunk.length - at, body.size + 1 - body.filled);
      if (body.object.bytes) chunk.copy(body.object.bytes, body.filled, at, at + taken);
      body.filled += taken;
      at += taken;
      if (body.filled <= body.size) continue;
      emit(body.object);
      body = undefined;
    }
  };
}
