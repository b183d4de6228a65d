import fs from 'node:fs';
import { join } from 'node:path';
import { isObject, parseJson } from '../basics/json.js';
import { DAY } from '../basics/time.js';
import { utf8Pieces } from '../basics/utf8-pieces.js';
import type { Result } from '../engine/provider.js';
import type { Fields } from '../providers/wire.js';

const KEPT = 30 * DAY;
const FILE_NAME = /^(\d{4}-\d\d-\d\d)\.log$/;
const LINE_FEED = 10;
const SPACE = 32;

interface Place {
  path: string;
  start: number;
  length: number;
}

type Entry = Pick<Result, 'id' | 'line'>;

/** Paid answers, in a file for each day that only grows: a request's id, a space, and the provider's result line. */
export class AnswerLog {
  private readonly folder: string;
  /** Only the places are held, so that a month of answers takes little memory. */
  private readonly places = new Map<string, Place>();
  private readonly unflushed = new Set<string>();
  private unwritten: Entry[] = [];
  /** Of this run's answers, those that no call has taken. */
  private readonly spares = new Map<string, string>();

  private constructor(folder: string) {
    this.folder = folder;
  }

  /** Deletes the files that have had their time. */
  static async open(folder: string, now: number): Promise<AnswerLog> {
    const log = new AnswerLog(folder);
    fs.mkdirSync(folder, { recursive: true, mode: 0o700 });
    fs.writeFileSync(join(folder, '.gitignore'), '*\n');
    for (const name of fs.readdirSync(folder).sort()) {
      const day = FILE_NAME.exec(name)?.[1];
      if (day === undefined) continue;
      if (Date.parse(day) + DAY + KEPT < now) fs.rmSync(join(folder, name));
      else await log.index(join(folder, name));
    }
    return log;
  }

  /** A line that a crash cut short is no answer. Its batch is then still in the state, and is read again. */
  take(id: string): Fields | undefined {
    const text = this.spares.get(id) ?? this.read(id);
    if (text === undefined) return undefined;
    this.spares.delete(id);
    const line = parseJson(text);
    return isObject(line) ? line : undefined;
  }

  private read(id: string): string | undefined {
    const place = this.places.get(id);
    if (!place) return undefined;
    const bytes = Buffer.allocUnsafe(place.length);
    const read = withFile(place.path, 'r', (file) => fs.readSync(file, bytes, 0, place.length, place.start));
    return bytes.toString('utf8', 0, read);
  }

  /** Holds an answer that no call waits for, in case one comes. */
  spare({ id, line }: Entry): void {
    this.spares.set(id, line);
  }

  /** Never throws: what cannot be written now is held for `flush`. */
  add(answers: Entry[], now: number): void {
    this.unwritten = this.unwritten.concat(answers);
    try {
      this.write(now);
    } catch {
      // The next flush meets the same error, and reports it.
    }
  }

  /** Returns once every answer is on the disk. */
  flush(now: number): void {
    this.write(now);
    for (const path of this.unflushed) withFile(path, 'r+', fs.fsyncSync);
    this.unflushed.clear();
  }

  private write(now: number): void {
    if (this.unwritten.length === 0) return;
    const path = join(this.folder, `${new Date(now).toISOString().slice(0, 10)}.log`);
    withFile(path, 'a', (file) => {
      for (const piece of utf8Pieces(linesOf(this.unwritten))) fs.writeFileSync(file, piece);
    });
    this.unflushed.add(path);
    this.unwritten = [];
  }

  private async index(path: string): Promise<void> {
    let offset = 0;
    let rest: Buffer = Buffer.alloc(0);
    for await (const chunk of fs.createReadStream(path, { highWaterMark: 1 << 20 })) {
      const bytes = Buffer.concat([rest, chunk]);
      let start = 0;
      for (let end = bytes.indexOf(LINE_FEED); end >= 0; end = bytes.indexOf(LINE_FEED, start)) {
        const gap = bytes.indexOf(SPACE, start);
        if (gap > start && gap < end) {
          const place = { path, start: offset + gap + 1, length: end - gap - 1 };
          this.places.set(bytes.toString('latin1', start, gap), place);
        }
        start = end + 1;
      }
      offset += start;
      rest = bytes.subarray(start);
    }
  }
}

/** A line feed comes first, to end whatever a crash left unfinished. */
function* linesOf(entries: Entry[]): Generator<string> {
  yield '\n';
  for (const { id, line } of entries) yield `${id} ${line}\n`;
}

function withFile<Value>(path: string, flags: string, use: (file: number) => Value): Value {
  const file = fs.openSync(path, flags, 0o600);
  try {
    return use(file);
  } finally {
    fs.closeSync(file);
  }
}
