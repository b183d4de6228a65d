import { clip, count, dollars, oneLine } from '../basics/plain-text.js';
import { SECOND } from '../basics/time.js';
import type { Progress } from '../commands/host.js';
import type { Output } from './terminal.js';

const SPINNER = '⠋⠙⠹⠸⠼⠴⠦⠧⠇⠏';
const CLEAR_LINE = '\r\x1b[2K';

export interface ProgressDisplay {
  show(event: Progress): void;
  say(line: string): void;
  /** Takes the live line away. */
  close(): void;
}

/** Whether it is worth a line of a log. A provider with no batches reports every single answer. */
export function isNews(event: Progress): boolean {
  return event.type === 'warning' || (event.type === 'waiting' ? event.requests > 0 : event.batchId !== undefined);
}

/** One line that is safe to print anywhere. */
export function describeProgress(event: Progress): string {
  if (event.type === 'warning') return oneLine(event.message);
  if (event.type === 'waiting') {
    const { requests, batches, finished, unfinished, cost } = event;
    const waiting = `Waiting for ${count(requests, 'request')} in ${count(batches, 'batch', 'batches')}`;
    return `${waiting}: ${finished} of ${count(finished + unfinished, 'item')} done, ${dollars(cost)} spent`;
  }
  const batch = event.batchId ? ` (${oneLine(event.batchId)})` : '';
  if (event.type === 'sent') return `Sent ${count(event.requests, 'request')}${batch}`;
  return `Read ${count(event.requests, 'answer')} for ${dollars(event.cost)}${batch}`;
}

/** On a terminal the wait is one live line. Elsewhere a line is written when something changes. */
export function progressDisplay({ write, colours, columns }: Output): ProgressDisplay {
  const warned = new Set<string>();
  const started = performance.now();
  let live = '';
  let answers = 0;
  let frame = 0;
  let timer: NodeJS.Timeout | undefined;

  function draw(): void {
    const seconds = Math.floor((performance.now() - started) / SECOND);
    const elapsed = `${Math.floor(seconds / 60)}:${String(seconds % 60).padStart(2, '0')}`;
    const spinner = colours.cyan(SPINNER[frame++ % SPINNER.length]);
    write(`${CLEAR_LINE}${spinner} ${clip(`${elapsed} ${live}`, Math.max((columns ?? 0) - 3, 10))}`);
  }

  function say(line: string): void {
    write(`${timer ? CLEAR_LINE : ''}${line}\n`);
  }

  function showLive(line: string): void {
    if (columns) timer ??= setInterval(draw, 120).unref();
    else if (line !== live) say(line);
    live = line;
  }

  function show(event: Progress): void {
    const line = describeProgress(event);
    if (event.type === 'warning') {
      if (!warned.has(line)) say(`${colours.yellow('Warning:')} ${line}`);
      warned.add(line);
    } else if (isNews(event)) (event.type === 'waiting' ? showLive : say)(line);
    else if (event.type === 'read' && columns) {
      answers += event.requests;
      showLive(`Read ${count(answers, 'answer')}`);
    }
  }

  function close(): void {
    if (timer) write(CLEAR_LINE);
    clearInterval(timer);
    timer = undefined;
  }

  return { show, say, close };
}
