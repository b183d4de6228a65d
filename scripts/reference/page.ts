import { OUTPUTS } from '../../src/action/outputs.js';
import { COMMANDS, INIT_FLAGS } from '../../src/cli/help.js';
import { INPUTS, type InputDefinition, inputsAt } from '../../src/config/inputs.js';
import { COMMON_KEYS, FINDING_KEYS } from '../../src/config/job-keys.js';
import { TRUSTED_EVENTS } from '../../src/stores/trust.js';
import { configKeys, type JsonSchema } from './config-schema.js';

const code = (text: unknown): string => `\`${text}\``;

function table(header: string[], rows: string[][]): string {
  const line = (cells: string[]): string => `| ${cells.map((cell) => cell.replaceAll('|', '\\|')).join(' | ')} |`;
  return [line(header), `|${'---|'.repeat(header.length)}`, ...rows.map(line)].join('\n');
}

function flagRow(name: string, { argument, meaning, fallback = '' }: Omit<InputDefinition, 'places'>): string[] {
  return [code(argument ? `--${name} <${argument}>` : `--${name}`), meaning, fallback];
}

function flagsTable(): string {
  const rows = Object.entries<InputDefinition>(INPUTS).flatMap(([name, input]) => {
    const commands = input.places.filter((place) => place !== 'action');
    const where = commands.length === COMMANDS.length - 1 ? 'all' : commands.join(', ');
    return commands.length > 0 ? [[...flagRow(name, input), where]] : [];
  });
  return table(['Flag', 'Meaning', 'Default', 'Commands'], rows);
}

function kindOf({ type, anyOf, enum: choices, minimum, maximum }: JsonSchema): string {
  if (choices) return choices.map(code).join(', ');
  if (anyOf) return 'list';
  if (type === 'integer') return `${minimum} to ${maximum?.toLocaleString('en')}`;
  return { string: 'text', boolean: '`true`, `false`', object: 'mapping', array: 'list' }[String(type)] ?? String(type);
}

function keysTable(section: JsonSchema, isShown: (key: string) => boolean = () => true): string {
  const keys = Object.entries(section.properties as Record<string, JsonSchema>).filter(([key]) => isShown(key));
  return table(
    ['Key', 'Value', 'Meaning'],
    keys.map(([key, schema]) => [code(key), kindOf(schema), schema.description ?? '']),
  );
}

function configSections(): string {
  const root = configKeys();
  const at = (parent: JsonSchema, key: string): JsonSchema => parent.properties?.[key] as JsonSchema;
  const isOwn = (key: string): boolean => !(key in COMMON_KEYS || key in FINDING_KEYS);
  const jobs = at(root, 'jobs');
  const model = at(root, 'models').additionalProperties as JsonSchema;
  return `### Top level

${keysTable(root, isOwn)}

### Every job

Set these under \`jobs.<name>\`, or at the top level for all jobs.

${keysTable(root, (key) => key in COMMON_KEYS)}

### Jobs that make findings

For \`review\`, \`security\`, \`refactor\` and \`licenses\`, or at the top level for all four.

${keysTable(root, (key) => key in FINDING_KEYS)}

${['tests', 'refactor', 'licenses'].map((job) => `### \`jobs.${job}\`\n\n${keysTable(at(jobs, job), isOwn)}`).join('\n\n')}

### Your own jobs

Any other name under \`jobs\`. See [your own jobs](own-jobs.md).

${keysTable(jobs.additionalProperties as JsonSchema, isOwn)}

### \`models.<name>\`

${keysTable(model)}

### \`models.<name>.price\`

${keysTable(at(model, 'price'))}

### \`notify\`

${keysTable(at(root, 'notify').items as JsonSchema)}`;
}

/** The text of docs/reference.md. */
export function referencePage(): string {
  const inputs = inputsAt('action').map(([name, { meaning, fallback = '' }]) => [code(name), meaning, fallback]);
  const outputs = Object.entries(OUTPUTS).map(([name, meaning]) => [code(name), meaning]);
  const commands = COMMANDS.map(({ name, summary }) => [code(name), summary]);
  const initFlags = Object.entries(INIT_FLAGS).map(([name, flag]) => flagRow(name, flag));
  return `<!-- Written by \`npm run generate\` from scripts/reference/page.ts. -->

# Reference

An input or a flag overrides the config file, and the config file overrides the default.

## The Action

Only \`mode\` is required. An empty input counts as not given.

${table(['Input', 'Meaning', 'Default'], inputs)}

The Action spends and keeps state only on these events: ${TRUSTED_EVENTS.map(code).join(', ')}. On any
other, only \`dry-run\` works. Each branch has its own state, and only the default branch publishes.

Every run, a failed one too, writes a job summary, the report and these outputs.

${table(['Output', 'Meaning'], outputs)}

## The CLI

${table(['Command', 'Does'], commands)}

${flagsTable()}

\`init\` has flags of its own. It keeps a workflow or a config that is there already.

${table(['Flag', 'Meaning', 'Default'], initFlags)}

With \`--json\`, any command prints one JSON value on standard output: a plan or a report, as the library returns them.
After a failure that value has \`"status": "failed"\` and an \`error\` with a \`code\` and a \`message\`. Progress, warnings and
errors go to standard error.

| Exit code | Meaning |
|---|---|
| 0 | Fine, also when work is pending |
| 1 | Failed |
| 2 | Wrong usage or config |
| 130 | Interrupted. Run the command again to go on. |

Globs of \`include\` and \`exclude\` start at the repository's root. A wildcard with no slash applies at any depth, a
folder stands for all in it, and \`!glob\` takes back a match.
A submit counts the changes that they leave out as dealt with;
\`since\` takes them again. Other paths in flags start at the current folder. Paths in \`.github/offpeak.yml\` start at the repository's root; with
\`--config\` they start at the current folder.

## Environment variables

| Variable | Meaning |
|---|---|
| \`ANTHROPIC_API_KEY\`, \`OPENAI_API_KEY\`, \`AZURE_OPENAI_API_KEY\` | Keys |
| \`ANTHROPIC_BASE_URL\`, \`OPENAI_BASE_URL\`, \`AZURE_OPENAI_ENDPOINT\`, \`OLLAMA_HOST\` | The providers' addresses |
| \`GITHUB_TOKEN\` | The token for \`--repo\` |
| \`GITHUB_API_URL\`, \`GITHUB_SERVER_URL\` | GitHub's addresses |
| \`NO_COLOR\` | Turns colour off on a terminal |

## The config file

\`.github/offpeak.yml\` is optional, and so is every key. An unknown key or a wrong value stops the run before anything is
spent, with the file, the line and the nearest valid key. A list may also be written as one value. The file may be up to
256 KB, and never holds a secret. Editors complete it from [\`schemas/config.json\`](../schemas/config.json).

${configSections()}
`;
}
