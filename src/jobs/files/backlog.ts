import type { TreeEntry } from '../../source/repository.js';
import type { FileInput } from './file-task.js';
import type { Gathering } from './gathering.js';
import { handledAt, isDone, setHandled } from './progress.js';

/** More than a usual budget pays for in a night, and few enough to prepare in seconds. */
const MOST_FILES = 500;

/** Files that were never reviewed, most often changed first. Also brings the coverage figures up to date. */
export async function backlogOf(gathering: Gathering, taken: Set<string>): Promise<FileInput[]> {
  const { repository, head, progress, selection, waiting } = gathering;
  const isLeftOut = ({ path, blob }: TreeEntry): boolean => {
    const handled = handledAt(progress, path);
    return handled?.state === 'left-out' && handled.blob === blob;
  };
  const eligible: TreeEntry[] = [];
  for (const entry of await repository.tree(head)) {
    if (!isLeftOut(entry) && !(await selection.byPath(entry))) eligible.push(entry);
  }
  const unread = eligible.filter(({ path, blob }) => {
    const handled = handledAt(progress, path);
    const isOpen = !handled || handled.state === 'lost' || (handled.state !== undefined && handled.blob !== blob);
    return isOpen && !taken.has(path) && waiting.at(path).length === 0;
  });
  const churn = unread.length > 1 ? await repository.history.churn(head) : new Map<string, number>();

  const inputs: FileInput[] = [];
  for (const entry of unread.toSorted((a, b) => (churn.get(b.path) ?? 0) - (churn.get(a.path) ?? 0))) {
    if (inputs.length === MOST_FILES) break;
    const turn = (handledAt(progress, entry.path)?.turn ?? 0) + 1;
    if ('text' in (await selection.byContent(entry))) inputs.push({ ...entry, commit: head, turn });
    else setHandled(progress, entry.path, { blob: entry.blob, turn, state: 'left-out' });
  }
  progress.coverage = {
    reviewed: eligible.filter(({ path }) => isDone(handledAt(progress, path))).length,
    total: eligible.filter((entry) => !isLeftOut(entry)).length,
  };
  return inputs;
}
