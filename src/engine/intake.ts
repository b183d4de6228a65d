import { budgetOf, openBudget } from './budget.js';
import { allItems, holdsPaidAnswer, type Item, itemsOf, type Ledger, removeItem, requestsOf } from './ledger.js';
import { requestsInFlight } from './shipments.js';
import type { Task } from './steps.js';

export interface Intake {
  /** The jobs that the submit is for. */
  jobs: string[];
  tasks: Task[];
  optional: Task[];
  obsolete: Pick<Task, 'job' | 'key'>[];
  /** Whether some of the submit's input has its answer already. */
  anyAnswered: boolean;
}

/**
 * Takes on a submit's work under a new budget. Waiting items of its jobs, and any that are part paid for, move to that
 * budget, ahead of the new ones. Items with a request in flight stay with the submit that sent it.
 */
export function takeOn(ledger: Ledger, intake: Intake, maxCost: number): void {
  const inFlight = requestsInFlight(ledger.shipments);
  const isOut = (item: Item): boolean => requestsOf(item).some((id) => inFlight.has(id));
  const opened = openBudget(ledger, maxCost);
  const budget = opened.id;
  opened.anyHope = intake.anyAnswered;

  for (const name of intake.obsolete) {
    const item = ledger.items.get(name.job)?.get(name.key);
    if (item && !isOut(item) && !holdsPaidAnswer(ledger, item)) removeItem(ledger, item);
  }
  for (const item of allItems(ledger)) {
    if (isOut(item)) continue;
    const isPaid = holdsPaidAnswer(ledger, item);
    if (!isPaid && !intake.jobs.includes(item.job)) continue;
    if (item.optional && !item.asked) removeItem(ledger, item);
    if (isPaid) item.cancelled &&= undefined;
    const left = budgetOf(ledger, item.budget);
    if (left) left.anyHope = true;
    item.budget = budget;
    item.needs = undefined;
  }

  function add({ job, key, input }: Task, optional: true | undefined): void {
    const items = itemsOf(ledger, job);
    const known = items.get(key);
    if (known) known.cancelled &&= undefined;
    // Every usual field is there from the start, so that a million items share one compact shape.
    else items.set(key, { job, key, input, budget, optional, asked: undefined, needs: undefined });
  }
  for (const task of intake.tasks) add(task, undefined);
  for (const task of intake.optional) add(task, true);
}
