import { lstatSync } from 'node:fs';
import { mkdir, rm, writeFile } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { messageOf, OffpeakError } from '../basics/errors.js';
import { didYouMean } from '../basics/nearest.js';
import { readInput } from '../config/inputs.js';
import { CONFIG_PATH, loadSettings, usualConfig } from '../config/load.js';
import { BUILT_IN_NAMES } from '../config/schema.js';
import { providerWithKey } from '../providers/service.js';
import { findRoot } from '../source/open.js';
import { INIT_FLAGS } from './help.js';
import { type Choices, configText, opensPullRequests, PLACEHOLDER, workflowText } from './init-files.js';
import { type Terminal, writeJson } from './terminal.js';

const WORKFLOW_PATH = '.github/workflows/offpeak.yml';

/** Writes whichever of the workflow and the config is not there, and says what is left to do. */
export async function init(flags: Record<string, unknown>, json: boolean, { cwd, env, out }: Terminal): Promise<void> {
  const uses = readInput(INIT_FLAGS.uses.schema.default(PLACEHOLDER), flags.uses, '--uses');
  const provider = readInput(INIT_FLAGS.provider.schema, flags.provider ?? providerWithKey(env), '--provider');
  const asked = readInput(INIT_FLAGS.jobs.schema.optional(), flags.jobs, '--jobs');
  const root = await findRoot(cwd, env);
  if (!root) throw new OffpeakError('no-repository', `${cwd} is not in a git repository. Run init in a clone.`);

  const configPath = usualConfig(root) ?? CONFIG_PATH;
  const kept = flags.force ? [] : [WORKFLOW_PATH, configPath].filter((path) => isTaken(join(root, path)));
  if (kept.length === 2) {
    throw new OffpeakError(
      'bad-option',
      `${kept.join(' and ')} exist already. Add a job under \`jobs\` in the config, or use --force to replace both.`,
    );
  }
  const keepsConfig = kept.includes(configPath);
  const settings = keepsConfig ? await loadSettings({ root, inputs: { jobs: asked } }) : undefined;
  const choices = { uses, provider, jobs: settings?.chosen ?? builtInJobs(asked) };
  const texts = new Map([
    [WORKFLOW_PATH, await workflowText(choices, keepsConfig && asked !== undefined)],
    [configPath, configText(choices)],
  ]);
  const files = [...texts].filter(([path]) => !kept.includes(path));
  for (const [path, text] of files) await write(root, path, text);

  const result = { status: 'done', files: files.map(([path]) => path), kept, steps: remainingSteps(choices) };
  const lines = [
    ...result.files.map((path) => `Wrote ${path}`),
    ...kept.map((path) => `Kept ${path}, which exists already. --force replaces it.`),
    '',
    out.colours.bold('What is left to do:'),
    ...result.steps.map((step, index) => `  ${index + 1}. ${step.replaceAll('\n', '\n       ')}`),
  ];
  if (json) writeJson(out, result);
  else out.write(`${lines.join('\n')}\n`);
}

function builtInJobs(asked: string[] = []): string[] {
  const unknown = asked.find((name) => !BUILT_IN_NAMES.includes(name));
  if (unknown === undefined) return asked.length > 0 ? asked : ['review'];
  const hint = didYouMean(unknown, BUILT_IN_NAMES);
  throw new OffpeakError('bad-option', `--jobs takes ${BUILT_IN_NAMES.join(', ')}, not \`${unknown}\`.${hint}`);
}

function isTaken(path: string): boolean {
  try {
    return lstatSync(path) !== undefined;
  } catch {
    return false;
  }
}

async function write(root: string, path: string, text: string): Promise<void> {
  const target = join(root, path);
  try {
    await mkdir(dirname(target), { recursive: true });
    // A symlink is replaced, not written through.
    await rm(target, { force: true });
    await writeFile(target, text, { flag: 'wx' });
  } catch (cause) {
    throw new OffpeakError('output-failed', `Cannot write ${path}: ${messageOf(cause)}`, { cause });
  }
}

function remainingSteps({ uses, jobs, provider }: Choices): string[] {
  return [
    uses === PLACEHOLDER && `In ${WORKFLOW_PATH}, replace ${PLACEHOLDER} with the repository that holds Offpeak.`,
    `Add your key as a repository secret:\ngh secret set ${provider.toUpperCase()}_API_KEY`,
    'Make a state-key, which encrypts what is kept between runs. A public repository needs one:\nopenssl rand -base64 32 | gh secret set OFFPEAK_STATE_KEY',
    opensPullRequests(jobs) &&
      'Turn on Settings > Actions > General > "Allow GitHub Actions to create and approve pull requests".',
    jobs.includes('tests') &&
      "To have new tests run, set `command` in the config and check the workflow's install step.",
    'See what a week of changes would cost:\noffpeak plan --since 7d',
    'Commit both files to the default branch. To start before tonight:\ngh workflow run offpeak.yml',
  ].filter((step) => step !== false);
}
