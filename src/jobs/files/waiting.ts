import type { Task } from '../../engine/steps.js';
import { type FileInput, inputOf } from './file-task.js';
import type { JobProgress } from './progress.js';

interface Place {
  path: string;
  blob: string;
}

/** An unfinished task. `blob` is what it stands for today: its own, or a reformatting of it. */
export interface WaitingTask {
  key: string;
  input: FileInput;
  blob: string;
}

/** A job's unfinished tasks, by where their files are now. */
export interface Waiting {
  paths(): string[];
  /** Oldest first. */
  at(path: string): WaitingTask[];
  /** Follows a rename, or with no `to` a deletion. */
  move(from: string, to: string | undefined): void;
  /** Lets the task for one blob stand for another, which differs in layout alone. */
  reformat(path: string, from: string, to: string): void;
  /** Keys of the tasks whose files are gone. */
  deleted(): string[];
}

/** Keeps `progress.moved` in step, and drops what it says of tasks that have left the ledger. */
export function trackWaiting(unfinished: Task[], progress: JobProgress): Waiting {
  const byPath = new Map<string, WaitingTask[]>();
  const earlier = new Map(Object.entries(progress.moved));
  progress.moved = {};

  function put(task: WaitingTask, place: Place | null): void {
    if (place?.path === task.input.path && place.blob === task.input.blob) delete progress.moved[task.key];
    else progress.moved[task.key] = place;
    if (!place) return;
    const tasks = [...at(place.path), { ...task, blob: place.blob }];
    byPath.set(
      place.path,
      tasks.toSorted((a, b) => a.input.turn - b.input.turn),
    );
  }

  function at(path: string): WaitingTask[] {
    return byPath.get(path) ?? [];
  }

  function take(path: string): WaitingTask[] {
    const tasks = at(path);
    byPath.delete(path);
    return tasks;
  }

  for (const task of unfinished) {
    const input = inputOf(task);
    const place = earlier.get(task.key);
    put({ key: task.key, input, blob: input.blob }, place === undefined ? input : place);
  }

  return {
    at,
    paths: () => [...byPath.keys()],
    move(from, to) {
      for (const task of take(from)) put(task, to === undefined ? null : { path: to, blob: task.blob });
    },
    reformat(path, from, to) {
      for (const task of take(path)) put(task, { path, blob: task.blob === from ? to : task.blob });
    },
    deleted: () => Object.keys(progress.moved).filter((key) => progress.moved[key] === null),
  };
}
