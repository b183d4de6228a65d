import { readFile } from 'node:fs/promises';

export const PLACEHOLDER = 'OWNER/offpeak@v1';

export interface Choices {
  uses: string;
  jobs: string[];
  provider: string;
}

const TEST_COMMAND =
  'docker run --rm --init --network none --user "$(id -u):$(id -g)" -e HOME=/tmp -v "$PWD:/work" -w /work node:24 npx vitest run {file}';

/** The lines under each job's name. */
const JOB_LINES: Record<string, string[]> = {
  review: [
    '# issue-severity: high  # lesser findings are listed on the dashboard',
    '# max-issues: 10  # open at one time',
    '# instructions: Money is always in cents.',
  ],
  security: ['# issue-severity: high'],
  tests: [
    '# Without `command`, new tests are proposed without being run. It runs code that a model wrote, so confine it:',
    `# command: ${TEST_COMMAND}`,
  ],
  docs: ['# instructions: Write in British English.'],
  refactor: ['description: Restructure the code with no change of behaviour.  # say what yours was meant to do'],
  licenses: ['allow: [MIT, Apache-2.0, BSD-2-Clause, BSD-3-Clause, ISC]  # SPDX ids'],
};

export function opensPullRequests(jobs: string[]): boolean {
  return jobs.includes('tests') || jobs.includes('docs');
}

/** One of the package's workflows, filled in. `passesJobs` is for a config that was there before and may list others. */
export async function workflowText({ uses, jobs, provider }: Choices, passesJobs: boolean): Promise<string> {
  const name = opensPullRequests(jobs) ? 'nightly-pull-requests' : 'nightly';
  // Both src/cli and dist/bin are two folders deep.
  const template = await readFile(new URL(`../../workflows/${name}.yml`, import.meta.url), 'utf8');
  const key = `${provider}-api-key: \${{ secrets.${provider.toUpperCase()}_API_KEY }}`;
  const lines = passesJobs ? [`jobs: ${jobs.join(', ')}`, key] : [key];
  return template
    .replace(PLACEHOLDER, uses)
    .replace(/^( +)anthropic-api-key:.*$/m, (_, indent) => lines.map((line) => indent + line).join('\n'));
}

export function configText({ uses, jobs }: Choices): string {
  const [, repository, ref] = /^([\w-]+\/[\w.-]+)@(.+)$/.exec(uses) ?? [];
  const schema = `https://raw.githubusercontent.com/${repository}/${ref}/schemas/config.json`;
  const blocks = Object.entries(JOB_LINES).flatMap(([name, lines]) => {
    const block = [`${name}:`, ...lines.map((line) => `  ${line}`)];
    return block.map((line) => (jobs.includes(name) ? `  ${line}` : `  # ${line}`));
  });
  return [
    ...(repository && uses !== PLACEHOLDER ? [`# yaml-language-server: $schema=${schema}`] : []),
    "# Offpeak's settings. Every key is optional; docs/reference.md in Offpeak lists them all.",
    '',
    'max-cost: 5  # US dollars that one submit may spend, with its follow-up rounds',
    '# include: ["src/**"]',
    '# exclude: ["**/*.gen.ts"]',
    '',
    'jobs:',
    ...blocks,
    '',
  ].join('\n');
}
