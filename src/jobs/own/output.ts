import { constants, existsSync } from 'node:fs';
import { access, readFile, realpath, stat } from 'node:fs/promises';
import { dirname, extname, isAbsolute, join, relative, resolve } from 'node:path';
import { messageOf, OffpeakError } from '../../basics/errors.js';
import { digest } from '../../basics/hash.js';
import type { OwnJobSettings, Settings } from '../../config/settings.js';
import { relativePath } from '../../tables/find-files.js';
import { OUTPUT_EXTENSIONS } from '../../tables/format.js';
import { writeWhole } from '../../tables/write-file.js';
import { addProposal, isWritable } from '../proposal.js';
import { badJob, type OutputFile, type Setup } from './work.js';

/** A proposal waits in the state until its pull request is merged. */
const LARGEST_PROPOSAL_MB = 10;

export function outputPath({ output, name, table }: OwnJobSettings): string {
  return output ?? `out/${name}${/\.[ct]sv$/i.exec(table ?? '')?.[0] ?? '.jsonl'}`;
}

export function transcriptsPath(output: string): string {
  return `${output.slice(0, -extname(output).length)}.transcripts.txt`;
}

/** What any job writes, which no glob should take back in. */
export function allOutputs({ jobs }: Settings): string[] {
  const outputs = [...jobs.values()].flatMap((job) => (job.kind === 'own' ? outputPath(job) : []));
  return [...outputs, ...outputs.map(transcriptsPath)];
}

/** Throws unless the output can be written, and would replace nothing that the job reads. */
export async function checkOutput({ settings, context, output }: Setup): Promise<void> {
  const refuse = (problem: string): Error => badJob(settings, `its output, ${output}, ${problem}`);
  if (!OUTPUT_EXTENSIONS.includes(extname(output).toLowerCase())) {
    throw refuse(`should end in one of ${OUTPUT_EXTENSIONS.join(', ')}.`);
  }
  const locate = (path: string): Promise<string> => realPlace(resolve(context.cwd, path));
  const target = await locate(output);
  const inside = relativePath(await realpath(context.cwd), target);
  if (isAbsolute(inside) || /^(\.\.|\.git)\//i.test(inside)) throw refuse('should be inside the working directory.');

  const { table, requests, promptFile, files = [] } = settings;
  const inputs = [table, requests, promptFile, ...files].filter((path) => path !== undefined);
  if ((await Promise.all(inputs.map(locate))).includes(target)) throw refuse('is also its input. Choose another name.');
  for (const other of context.settings.jobs.values()) {
    if (other.kind !== 'own' || other.name === settings.name || (await locate(outputPath(other))) !== target) continue;
    throw refuse(`is also the output of "${other.name}". Give each its own.`);
  }

  const nearest = nearestExisting(target);
  if ((await stat(nearest)).isDirectory() === (nearest === target)) {
    throw refuse(nearest === target ? 'is a folder. Name a file.' : `cannot be made, since ${nearest} is a file.`);
  }
  if (!context.dry) {
    await access(nearestExisting(dirname(target)), constants.W_OK).catch(() => {
      throw refuse('is in a folder that cannot be written to.');
    });
  }
  if (settings.pullRequest && !isWritable(await pathInRepository({ context, output }))) {
    throw refuse('cannot go in a pull request: it should be inside the repository, and not under .github.');
  }
}

/** Returns the files' paths. The first is the job's `output`. */
export async function writeOutputs(files: OutputFile[], setup: Setup): Promise<string[]> {
  const { settings, context } = setup;
  // The config and the folder may have changed since the submit.
  await checkOutput(setup);
  for (const { path, pieces } of files) {
    await writeWhole(resolve(context.cwd, path), pieces).catch((cause: unknown) => {
      const advice = 'The answers are kept: close the file if it is open, and collect again.';
      throw new OffpeakError('output-failed', `Could not write ${path} (${messageOf(cause)}). ${advice}`, { cause });
    });
  }
  if (settings.pullRequest) await propose(setup);
  return files.map(({ path }) => relativePath(context.cwd, path));
}

async function propose({ settings, context, output, sheet }: Setup): Promise<void> {
  const file = resolve(context.cwd, output);
  const isLarge = (await stat(file)).size > LARGEST_PROPOSAL_MB * 1e6;
  if (isLarge || sheet.limit !== undefined) {
    const reason = isLarge ? `it is over ${LARGEST_PROPOSAL_MB} MB` : 'it holds only the first rows';
    context.warn(`${output} is not proposed in a pull request, since ${reason}.`);
    return;
  }
  const path = await pathInRepository({ context, output });
  const content = await readFile(file, 'base64');
  addProposal(context.records.proposals, {
    job: settings.name,
    path,
    mode: '100644',
    overwrite: true,
    change: { content },
    proof: "The job's output",
    notes: [],
    fingerprints: [digest([settings.name, path, content].join('\n'))],
    createdAt: context.clock.now(),
  });
}

async function pathInRepository({ context, output }: Pick<Setup, 'context' | 'output'>): Promise<string> {
  const { root } = (await context.sources()).repository;
  return relativePath(await realpath(root), await realPlace(resolve(context.cwd, output)));
}

/** With every link resolved, even when the path's last parts do not exist yet. */
async function realPlace(path: string): Promise<string> {
  const nearest = nearestExisting(path);
  return join(await realpath(nearest), relative(nearest, path));
}

function nearestExisting(path: string): string {
  return existsSync(path) || dirname(path) === path ? path : nearestExisting(dirname(path));
}
