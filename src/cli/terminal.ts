import picocolors from 'picocolors';
import type { Environment } from '../basics/environment.js';

export type Colours = ReturnType<typeof picocolors.createColors>;

export interface Output {
  write(text: string): void;
  colours: Colours;
  /** Absent when the output is not a terminal. */
  columns?: number;
}

/** What the CLI has of its process. */
export interface Terminal {
  cwd: string;
  env: Environment;
  out: Output;
  err: Output;
}

export function outputTo(stream: NodeJS.WriteStream, env: Environment): Output {
  const isTerminal = stream.isTTY === true && env.TERM !== 'dumb';
  // A reader that has seen enough, such as `head`, must not end a run before it has saved.
  stream.on('error', (error: NodeJS.ErrnoException) => {
    if (error.code !== 'EPIPE') process.exitCode = 1;
  });
  return {
    write: (text) => void stream.write(text),
    colours: picocolors.createColors(isTerminal && !env.NO_COLOR),
    columns: isTerminal ? stream.columns || 80 : undefined,
  };
}

/** Entries of a list that are written at a time. */
const SLICE = 1000;

/** JSON leaves some characters as they are that a terminal or a workflow runner would act on. */
function toJson(value: unknown): string {
  const escaped = (character: string): string => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`;
  return JSON.stringify(value, null, 2).replace(/[\x7f-\x9f\u2028-\u202e\u2066-\u2069]|(?<=##)\[/g, escaped);
}

/** Writes an object as indented JSON. Its lists go out in slices, since a plan may be too long for one string. */
export function writeJson({ write }: Pick<Output, 'write'>, value: object): void {
  const members = Object.entries(value).filter(([, member]) => member !== undefined);
  for (const [index, [key, member]] of members.entries()) {
    write(index === 0 ? '{\n' : ',\n');
    if (!Array.isArray(member) || member.length === 0) {
      write(toJson({ [key]: member }).slice('{\n'.length, -'\n}'.length));
      continue;
    }
    for (let at = 0; at < member.length; at += SLICE) {
      const entries = toJson([member.slice(at, at + SLICE)]).slice('[\n  ['.length, -'\n  ]\n]'.length);
      write(`${at === 0 ? `  ${toJson(key)}: [` : ','}${entries}`);
    }
    write('\n  ]');
  }
  write('\n}\n');
}
