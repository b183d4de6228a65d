import { mkdir, open, readdir, readFile, rename, stat, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { messageOf, OffpeakError } from '../basics/errors.js';
import type { Store } from '../engine/store.js';
import { lock } from './lock.js';

export interface FolderOptions {
  folder: string;
  name: string;
  /** Takes no lock and creates nothing. */
  readOnly: boolean;
}

function unlessMissing(error: unknown): undefined {
  if (error instanceof Error && 'code' in error && error.code === 'ENOENT') return undefined;
  throw error;
}

/** Changes whenever the file is replaced. */
async function identityOf(path: string): Promise<string | undefined> {
  const stats = await stat(path, { bigint: true }).catch(unlessMissing);
  return stats && `${stats.ino} ${stats.mtimeNs} ${stats.size}`;
}

async function writeAtomically(path: string, bytes: Buffer): Promise<void> {
  const draft = `${path}.draft`;
  const file = await open(draft, 'w', 0o600);
  try {
    await file.writeFile(bytes);
    await file.sync();
  } finally {
    await file.close();
  }
  await rename(draft, path);
}

async function prepare(folder: string, name: string): Promise<void> {
  await mkdir(folder, { recursive: true });
  const names = await readdir(folder);
  if (names.includes('.gitignore')) return;
  // A folder that holds the user's own files must not vanish from their git status.
  await writeFile(join(folder, '.gitignore'), names.length === 0 ? '*\n' : `/.gitignore\n/${name}.*\n`);
}

/** State as one file in a folder that ignores itself in git. */
export async function folderStore({ folder, name, readOnly }: FolderOptions): Promise<Store> {
  const path = join(folder, `${name}.state`);
  let known: string | undefined;

  async function explained<Value>(verb: string, work: () => Promise<Value>): Promise<Value> {
    try {
      return await work();
    } catch (cause) {
      if (cause instanceof OffpeakError) throw cause;
      const message = `Cannot ${verb} the state in ${folder}: ${messageOf(cause)}. Check the folder, or choose another for the state.`;
      throw new OffpeakError('state-unreachable', message, { cause });
    }
  }

  const release = readOnly
    ? undefined
    : await explained('keep', () => prepare(folder, name).then(() => lock(folder, name)));

  return {
    afresh: `To start afresh, delete ${path}.`,
    load: () =>
      explained('read', async () => {
        known = await identityOf(path);
        return readFile(path).catch(unlessMissing);
      }),
    save: (state) =>
      explained('save', async () => {
        if (readOnly) throw new Error('it was opened for reading');
        // The lock lapses while a laptop sleeps, so it is not proof enough.
        if ((await identityOf(path)) !== known) {
          const message = `${path} has changed since this run read it, so nothing was overwritten. Run the command again.`;
          throw new OffpeakError('state-conflict', message);
        }
        await writeAtomically(path, state);
        known = await identityOf(path);
      }),
    close: async () => release?.(),
  };
}
