// The runner reads commands in the log, so every line goes through `oneLine`.
import { group, info, warning } from '@actions/core';
import { oneLine } from '../basics/plain-text.js';
import { describeProgress, isNews } from '../cli/progress.js';
import type { Progress } from '../commands/host.js';
import type { Uploads } from '../stores/uploads.js';

const warned = new Set<string>();
let lastLine = '';

export function note(text: string): void {
  const line = oneLine(text);
  if (line && line !== lastLine) info(line);
  lastLine = line;
}

/** Each warning is given once, though a command both announces it and lists it in its report. */
export function warn(message: string): void {
  if (!warned.has(message)) warning(oneLine(message));
  warned.add(message);
}

export function logProgress(event: Progress): void {
  if (event.type === 'warning') warn(event.message);
  else if (isNews(event)) note(describeProgress(event));
}

/** The artifact library logs every step, which would bury the few lines that matter. */
export function folded({ upload, remove }: Uploads): Uploads {
  return {
    upload: (name, bytes) => group('Saving the state', () => upload(name, bytes)),
    remove: (name) => group('Removing an older copy of the state', () => remove(name)),
  };
}
