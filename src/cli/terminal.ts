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

/** JSON leaves some characters as they are that a terminal or a workflow runner would act on. */
export function toJson(value: unknown): string {
  const escaped = (character: string): string => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`;
  return `${JSON.stringify(value, null, 2).replace(/[\x7f-\x9f\u2028-\u202e\u2066-\u2069]|(?<=##)\[/g, escaped)}\n`;
}
