import type { Call } from './call.js';

/** The calls that have not been sent, and when each is due. One window serves all models, so that they keep step. */
export class Gathering {
  private readonly batchSize: number;
  private readonly windowMilliseconds: number;
  /** A group for each batch that is filling. They are few. */
  private groups: Call[][] = [];
  private readonly full: Call[][] = [];
  /** Calls whose window has closed, and that wait for money or for room in the provider's queue. */
  private held: Call[] = [];
  /** When the window closes. Infinite while none is open. */
  private closesAt = Infinity;

  constructor(batchSize: number, windowMilliseconds: number) {
    this.batchSize = batchSize;
    this.windowMilliseconds = windowMilliseconds;
  }

  /** When `takeDue` will next have something. */
  get dueAt(): number {
    return this.full.length > 0 ? 0 : this.closesAt;
  }

  add(call: Call, madeAt: number): void {
    let group = this.groups.find(([first]) => first?.model === call.model && first.endpoint === call.endpoint);
    if (!group) {
      group = [];
      this.groups.push(group);
    }
    this.closesAt = Math.min(this.closesAt, madeAt + this.windowMilliseconds);
    if (group.push(call) < this.batchSize) return;
    this.full.push(group);
    this.groups = this.groups.filter((other) => other !== group);
    if (this.groups.length === 0) this.closesAt = Infinity;
  }

  /** Everything once the window has closed, and until then only full batches. */
  takeDue(now: number): Call[] {
    const due = this.full.splice(0);
    if (now >= this.closesAt) {
      due.push(...this.groups.splice(0));
      this.closesAt = Infinity;
    }
    const calls: Call[] = [];
    for (const group of due) for (const call of group) if (isOpen(call)) calls.push(call);
    return calls;
  }

  hold(calls: Call[]): void {
    for (const call of calls) this.held.push(call);
  }

  takeHeld(): Call[] {
    return this.held.splice(0).filter(isOpen);
  }

  /** For when every call has settled, so that the next one gets a whole window. */
  clear(): void {
    this.takeDue(Infinity);
    this.held = [];
  }
}

function isOpen({ isSettled }: Call): boolean {
  return !isSettled;
}
