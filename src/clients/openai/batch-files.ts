import fs from 'node:fs';
import { join } from 'node:path';
import { OffpeakError } from '../../basics/errors.js';
import { count } from '../../basics/plain-text.js';
import type { BatchProvider } from '../../engine/provider.js';

const FILE_NAME = /^batch-\d{4,}\.jsonl$/;

interface Filling {
  file: number;
  requests: number;
  bytes: number;
  inputs: number;
}

/** Numbered files in a folder, each of one kind of request and within the limits. No line is held in memory. */
export class BatchFiles {
  readonly paths: string[] = [];
  private readonly folder: string;
  private readonly limits: Required<BatchProvider['limits']>;
  private readonly filling = new Map<string, Filling>();

  /** An earlier run's files are never left beside the new ones, where they would be sent and paid for again. */
  constructor(folder: string, limits: Required<BatchProvider['limits']>, overwrite: boolean) {
    this.folder = folder;
    this.limits = limits;
    fs.mkdirSync(folder, { recursive: true });
    const earlier = fs.readdirSync(folder).filter((name) => FILE_NAME.test(name));
    if (earlier.length > 0 && !overwrite) {
      const message = `${folder} already holds ${count(earlier.length, 'batch file')}. Choose another folder, or set overwrite: true.`;
      throw new OffpeakError('bad-option', message);
    }
    for (const name of earlier) fs.rmSync(join(folder, name));
  }

  write(kind: string, line: string, inputs: number): void {
    const bytes = Buffer.from(`${line}\n`);
    const next = { requests: 1, bytes: bytes.length, inputs };
    const excess = this.excess({ requests: 0, bytes: 0, inputs: 0 }, next);
    if (excess) {
      const message = `This request alone has more ${excess} than the ${this.limits[excess]} that a batch file may hold.`;
      throw new OffpeakError('bad-input', message);
    }
    const current = this.filling.get(kind);
    const filling = current && !this.excess(current, next) ? current : this.begin(kind);
    try {
      fs.writeFileSync(filling.file, bytes);
    } catch (error) {
      // Half a line would spoil the whole file.
      fs.ftruncateSync(filling.file, filling.bytes);
      throw error;
    }
    filling.requests += 1;
    filling.bytes += bytes.length;
    filling.inputs += inputs;
  }

  close(): void {
    for (const { file } of this.filling.values()) fs.closeSync(file);
    this.filling.clear();
  }

  private excess(so: Omit<Filling, 'file'>, more: Omit<Filling, 'file'>): keyof typeof so | undefined {
    return (['requests', 'bytes', 'inputs'] as const).find((name) => so[name] + more[name] > this.limits[name]);
  }

  private begin(kind: string): Filling {
    const path = join(this.folder, `batch-${String(this.paths.length + 1).padStart(4, '0')}.jsonl`);
    const filling = { file: fs.openSync(path, 'ax'), requests: 0, bytes: 0, inputs: 0 };
    const full = this.filling.get(kind);
    if (full) fs.closeSync(full.file);
    this.paths.push(path);
    this.filling.set(kind, filling);
    return filling;
  }
}
