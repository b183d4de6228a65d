import { oneLine } from '../../basics/plain-text.js';

/** What one row's agents said and did, as plain text. */
export interface Transcript {
  /** Starts one agent's part, and returns the way to add to it. */
  open(step: string): (who: string, text: string) => void;
  /** Empty when no agent ran. */
  text(): string;
}

export function createTranscript(): Transcript {
  const parts: { step: string; entries: [string, string][] }[] = [];
  return {
    open(step) {
      const entries: [string, string][] = [];
      parts.push({ step, entries });
      return (who, text) => void entries.push([who, text]);
    },
    text: () =>
      parts
        .toSorted((a, b) => a.step.localeCompare(b.step, 'en', { numeric: true }))
        .map(
          ({ step, entries }) => `--- ${oneLine(step)}\n\n${entries.map(([who, text]) => entry(who, text)).join('')}`,
        )
        .join(''),
  };
}

/** Indented, so that nothing a model or tool says can pass for a heading. */
function entry(who: string, text: string): string {
  const lines = text.split(/\r\n?|\n/).map((line) => `    ${/^[ \t]*/.exec(line)?.[0]}${oneLine(line)}`.trimEnd());
  return `${oneLine(who)}:\n${lines.join('\n')}\n\n`;
}
