/** What `{file}`, `{dir}` and `{package}` stand for: paths from the repository's root. */
export type Placeholders = Record<'file' | 'dir' | 'package', string>;

const PLACEHOLDER = /\{(file|dir|package)\}/g;
const PIECE = /'[^']*'|"(?:[^"\\]|\\.)*"|\\.|[^'"\\]+/gs;

/** Arguments for `sh`. Paths travel as positional parameters, so the shell never reads a file's name as code. */
export function shellArguments(command: string, values: Placeholders): string[] {
  const parameters: string[] = [];
  const script = command.replace(PIECE, (piece) => {
    const quote = /^['"]/.exec(piece)?.[0];
    // Several words in quotes are a script for an inner shell, as in `sh -c 'cd {package} && …'`.
    const isInnerScript = quote !== undefined && /\s/.test(piece);
    return piece.replace(PLACEHOLDER, (_, name: keyof Placeholders, offset: number) => {
      const path = asOperand(values[name]);
      parameters.push(isInnerScript ? quotedFor(piece.slice(1, offset), path) : path);
      const reference = `\${${parameters.length}}`;
      if (quote === '"') return reference;
      return quote === "'" ? `'"${reference}"'` : `"${reference}"`;
    });
  });
  return ['-c', script, 'sh', ...parameters];
}

/** A path that no program takes for an option. */
function asOperand(path: string): string {
  return /^[-@+]/.test(path) ? `./${path}` : path || '.';
}

/** The path as one word of an inner script, after the text `lead`, which may have opened a quote of its own. */
function quotedFor(lead: string, path: string): string {
  if (/^[\w./-]+$/.test(path)) return path;
  const open = /['"]$/.exec(lead)?.[0] ?? '';
  return `${open}'${path.replaceAll("'", "'\\''")}'${open}`;
}
