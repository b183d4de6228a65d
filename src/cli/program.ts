import { Command, CommanderError, Option } from 'commander';
import manifest from '../../package.json' with { type: 'json' };
import { ERROR_KINDS, type Failure, failureOf, OffpeakError } from '../basics/errors.js';
import { unlessStuck } from '../basics/exit.js';
import { oneLine } from '../basics/plain-text.js';
import { type InputDefinition, inputsAt } from '../config/inputs.js';
import { type CommandName, execute } from './execute.js';
import { COMMANDS, EPILOGUE, INIT_FLAGS } from './help.js';
import { type Terminal, writeJson } from './terminal.js';

type Flags = Record<string, unknown>;

/** Returns the exit code. */
export async function runProgram(args: string[], terminal: Terminal): Promise<number> {
  let exitCode = 0;
  const program = buildProgram(terminal, async (name, { json, ...flags }) => {
    if (name === 'init') return (await import('./init.js')).init(flags, json === true, terminal);
    const { error, interrupted } = await unlessStuck(execute(name, flags, json === true, terminal));
    exitCode = error ? showFailure(error, terminal) : interrupted ? 130 : 0;
  });
  try {
    await program.parseAsync(args.length > 0 ? args : ['--help'], { from: 'user' });
    return exitCode;
  } catch (thrown) {
    if (thrown instanceof CommanderError && thrown.exitCode === 0) return 0;
    const error = failureOf(thrown instanceof CommanderError ? usageError(thrown, args[0]) : thrown);
    if (args.includes('--json')) writeJson(terminal.out, { status: 'failed', error });
    return showFailure(error, terminal);
  }
}

function buildProgram(
  { out, err }: Terminal,
  act: (name: CommandName | 'init', flags: Flags) => Promise<void>,
): Command {
  const program = new Command('offpeak')
    .description(`${manifest.description}.`)
    .version(manifest.version, '-V, --version', 'Show the version.')
    .helpOption('-h, --help', 'Show help.')
    .helpCommand('help [command]', "Show a command's flags.")
    .exitOverride()
    .configureOutput({ writeOut: out.write, writeErr: err.write, outputError: () => undefined })
    .addHelpText('after', EPILOGUE);
  for (const { name, summary, examples } of COMMANDS) {
    const command = program.command(name).description(summary);
    for (const [flag, definition] of name === 'init' ? Object.entries(INIT_FLAGS) : inputsAt(name)) {
      command.addOption(optionFor(flag, definition));
    }
    command
      .option('--json', 'Print one JSON value on standard output.')
      .addHelpText('after', `\nExamples:\n${examples.map((example) => `  offpeak ${example}`).join('\n')}`)
      .action((flags: Flags) => act(name, flags));
  }
  return program;
}

function optionFor(name: string, { argument, meaning, fallback }: Omit<InputDefinition, 'places'>): Option {
  const help = (fallback ? `${meaning} Default: ${fallback}.` : meaning).replaceAll('`', '');
  const option = new Option(argument ? `--${name} <${argument}>` : `--${name}`, help);
  if (!argument) return option;
  const isList = argument === 'glob' || argument === 'names';
  return option.argParser((value: string, earlier?: string) => {
    // Otherwise `--since --dry-run` would spend money, and an unset `--max-cost "$CAP"` would spend the default.
    if (value.trim() === '' || value.startsWith('--')) {
      throw new OffpeakError('bad-option', `--${name} needs a value: --${name} <${argument}>.`);
    }
    return isList && earlier ? `${earlier}\n${value}` : value;
  });
}

function usageError({ code, message }: CommanderError, first: string | undefined): OffpeakError {
  const command = COMMANDS.find(({ name }) => name === first);
  const help = `See \`offpeak ${command ? `${command.name} ` : ''}--help\`.`;
  if (code === 'commander.help') return new OffpeakError('bad-option', `Name a command. ${help}`);
  const [cause = '', hint] = message.replace(/^error: (.)/, (_, letter) => letter.toUpperCase()).split(/\n\((.*)\)$/);
  // An unknown flag may be a key, given in the wrong place.
  const sentence = cause.replace(/('--[^=']*)=.*'/s, "$1'").replace(/\.?$/, '.');
  const choosesFiles = code === 'commander.excessArguments' && ['plan', 'submit', 'run'].includes(first ?? '');
  const usual = choosesFiles ? 'To choose files, use --include.' : hint;
  const advice = /key|token/.test(sentence) ? 'Keys come from the environment alone.' : usual;
  return new OffpeakError('bad-option', [sentence, advice, help].filter(Boolean).join(' '));
}

function showFailure({ code, message }: Failure, { err }: Terminal): number {
  const { red, bold, dim } = err.colours;
  err.write(`${red(bold('Error:'))} ${oneLine(message)} ${dim(`(${code})`)}\n`);
  return ERROR_KINDS[code] === 'usage' ? 2 : 1;
}
