import { OffpeakError } from '../basics/errors.js';
import { clip, count } from '../basics/plain-text.js';
import { DAY } from '../basics/time.js';
import { allItems, type Budget, type Ledger, removeItem } from './ledger.js';
import type { Outcome } from './steps.js';

const ERRORS_KEPT = 10;

/** Starts a submit's budget. */
export function openBudget(ledger: Ledger, limit: number): Budget {
  const id = String(ledger.budgets.reduce((highest, budget) => Math.max(highest, Number(budget.id)), 0) + 1);
  const budget = { id, limit, spent: 0, anyHope: false, failed: 0, errors: [] };
  ledger.budgets.push(budget);
  return budget;
}

export function budgetOf(ledger: Ledger, id: string): Budget | undefined {
  return ledger.budgets.find((budget) => budget.id === id);
}

/** What each budget has neither spent nor reserved. */
export function freeMoney({ budgets, shipments }: Ledger): Map<string, number> {
  const free = new Map(budgets.map(({ id, limit, spent }) => [id, Math.max(0, limit - spent)]));
  for (const { budget, reserved, needsRoom } of shipments.batches) {
    // A submit whose answers have filled the state buys no more of them.
    free.set(budget, needsRoom === undefined ? Math.max(0, (free.get(budget) ?? 0) - reserved) : 0);
  }
  return free;
}

export function recordSpend(ledger: Ledger, now: number, cost: number, saving: number): void {
  if (cost === 0) return;
  const dayOf = (time: number): string => new Date(time).toISOString().slice(0, 10);
  const day = dayOf(now);
  let today = ledger.spend.at(-1);
  if (today?.day !== day) {
    today = { day, cost: 0, saving: 0 };
    ledger.spend = [...ledger.spend.filter((earlier) => earlier.day > dayOf(now - 30 * DAY)), today];
  }
  today.cost += cost;
  today.saving += saving;
}

/** Counts a finished item towards "every item of this submit failed". One that asked nothing counts neither way. */
export function tally(budget: Budget, { failure, requests }: Outcome): void {
  if (failure?.reason === 'cancelled') return;
  if (!failure) {
    budget.anyHope ||= requests.length > 0;
    return;
  }
  budget.failed += 1;
  const message = clip(failure.reason === 'error' ? failure.message : `${failure.reason}: ${failure.message}`, 500);
  const seen = budget.errors.find((error) => error.message === message);
  if (seen) seen.times += 1;
  else if (budget.errors.length < ERRORS_KEPT) budget.errors.push({ message, times: 1 });
}

function commonestError({ errors }: Budget): string | undefined {
  return errors.toSorted((one, other) => other.times - one.times)[0]?.message;
}

/**
 * Drops the budgets that nothing draws on, and optional work once nothing is pending that could free money for it.
 * Returns an error for each of those submits whose every item failed.
 */
export function closeBudgets(ledger: Ledger, isPending: boolean): OffpeakError[] {
  const busy = new Set(ledger.shipments.batches.map(({ budget }) => budget));
  for (const item of allItems(ledger)) {
    if (item.optional && !item.asked && !isPending) removeItem(ledger, item);
    else busy.add(item.budget);
  }
  const failed = ledger.budgets.filter((budget) => !busy.has(budget.id) && !budget.anyHope && budget.failed > 0);
  ledger.budgets = ledger.budgets.filter(({ id }) => busy.has(id));
  return failed.map((budget) => {
    const message = `Every item of a submit failed (${count(budget.failed, 'item')}). The commonest error: ${commonestError(budget)}`;
    return new OffpeakError('all-failed', message);
  });
}
