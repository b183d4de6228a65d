import type { Stats } from 'node:fs';
import { lstat, mkdir, readFile, writeFile } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { messageOf, OffpeakError } from '../basics/errors.js';
import { oneLine } from '../basics/plain-text.js';
import type { Proposals } from '../jobs/proposal.js';
import type { Sources } from '../source/repository.js';
import { type Change, changesAt } from './changes.js';
import { patchOf } from './patch.js';

interface Written {
  files: string[];
  warnings: string[];
}

/** Writes the proposed changes into the work tree. `files` are paths from the repository's root. */
export async function applyProposals(proposals: Proposals, sources: Sources): Promise<Written> {
  const { changes, warnings } = await changesAtHead(proposals, sources);
  const files: string[] = [];
  for (const change of changes) {
    const { path } = change.proposal;
    const result = await apply(change, sources.repository.root).catch((error) => cannotWrite(path, error));
    if (result === 'written') files.push(path);
    if (result === 'in the way') {
      warnings.push(`${oneLine(path)} has local changes, so it was left alone. Stash them and use --apply again.`);
    }
  }
  return { files, warnings };
}

/** Saves the proposed changes as a patch against `HEAD`. */
export async function writePatch(proposals: Proposals, sources: Sources, file: string): Promise<Written> {
  const { changes, warnings } = await changesAtHead(proposals, sources);
  const algorithm = (await sources.repository.head()).length === 40 ? 'sha1' : 'sha256';
  const parts = await Promise.all(changes.map((change) => patchOf(change, algorithm)));
  try {
    await mkdir(dirname(file), { recursive: true });
    await writeFile(file, Buffer.concat(parts));
  } catch (error) {
    cannotWrite(file, error);
  }
  if (changes.length === 0) warnings.push(`No change is proposed, so ${oneLine(file)} is empty.`);
  return { files: [file], warnings };
}

async function changesAtHead(
  { open }: Proposals,
  { repository }: Sources,
): Promise<{ changes: Change[]; warnings: string[] }> {
  const all = await changesAt(open, repository, await repository.head());
  const changes = all.filter(({ proposal }, index) => proposal.path !== all[index - 1]?.proposal.path);
  const taken = new Set(changes.map(({ proposal }) => proposal));
  const warnings = open
    .filter((proposal) => !taken.has(proposal) && !proposal.overwrite)
    .map(({ job, path }) => oneLine(`The ${job} change to ${path} was left out: it no longer applies to HEAD.`));
  return { changes, warnings };
}

async function apply(change: Change, root: string): Promise<'written' | 'already there' | 'in the way'> {
  const { proposal, before, after, mode } = change;
  let target = root;
  let found: Stats | undefined;
  for (const part of proposal.path.split('/')) {
    if (found && !found.isDirectory()) return 'in the way';
    target = join(target, part);
    found = await lstat(target).catch(() => undefined);
  }
  if (!found) {
    if (before) return 'in the way';
    await mkdir(dirname(target), { recursive: true });
    await writeFile(target, after, { flag: 'wx', mode: mode === '100755' ? 0o777 : 0o666 });
    return 'written';
  }
  if (!found.isFile()) return 'in the way';

  const current = await readFile(target);
  for (const checkedOut of [(bytes: Buffer): Buffer => bytes, withCrlf]) {
    if (current.equals(checkedOut(after))) return 'already there';
    if (before && current.equals(checkedOut(before))) {
      await writeFile(target, checkedOut(after));
      return 'written';
    }
  }
  return 'in the way';
}

/** A blob as git checks it out under `core.autocrlf` or `eol=crlf`. */
function withCrlf(bytes: Buffer): Buffer {
  return Buffer.from(bytes.toString('latin1').replace(/\r?\n/g, '\r\n'), 'latin1');
}

function cannotWrite(path: string, error: unknown): never {
  const message = `Cannot write ${path}: ${messageOf(error)}. The changes are kept; put that right and collect again.`;
  throw new OffpeakError('output-failed', oneLine(message), { cause: error });
}
