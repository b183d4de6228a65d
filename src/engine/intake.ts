import { budgetOf, openBudget } from './budget.js';
import { allItems, type Item, itemsOf, type Ledger, removeItem, requestsInFlight, requestsOf } from './ledger.js';
import type { Task } from './steps.js';

export interface Intake {
  tasks: Task[];
  optional: Task[];
  obsolete: Pick<Task, 'job' | 'key'>[];
}

/**
 * Takes on a submit's work under a new budget. Items that wait move to that budget, ahead of the new ones; items with
 * a request in flight stay with the submit that sent it. Returns the budget's id.
 */
export function takeOn(ledger: Ledger, { tasks, optional, obsolete }: Intake, maxCost: number): string {
  const inFlight = requestsInFlight(ledger.shipments);
  const isOut = (item: Item): boolean => requestsOf(item).some((id) => inFlight.has(id));
  const isPaid = (item: Item): boolean =>
    requestsOf(item).some((id) => (ledger.replies.get(id)?.kind ?? 'fault') !== 'fault');
  const { id: budget } = openBudget(ledger, maxCost);

  for (const name of obsolete) {
    const item = ledger.items.get(name.job)?.get(name.key);
    if (item && !isOut(item) && !isPaid(item)) removeItem(ledger, item);
  }
  for (const item of allItems(ledger)) {
    if (item.optional && !item.asked) removeItem(ledger, item);
    if (isOut(item)) continue;
    const left = budgetOf(ledger, item.budget);
    if (left) left.anyHope = true;
    item.budget = budget;
    item.needs = undefined;
  }

  function add({ job, key, input }: Task, isOptional: true | undefined): void {
    const items = itemsOf(ledger, job);
    // Every field is there from the start, so that a million items share one compact shape.
    if (!items.has(key))
      items.set(key, { job, key, input, budget, optional: isOptional, asked: undefined, needs: undefined });
  }
  for (const task of tasks) add(task, undefined);
  for (const task of optional) add(task, true);
  return budget;
}
