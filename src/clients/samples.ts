import { requestId } from '../engine/request-id.js';
import type { Call } from './call.js';

/**
 * Gives calls their request ids. The nth of several identical calls has the same id in every run, and another than
 * its fellows: so a run that is repeated finds its answers, and a call that is repeated is sampled again.
 */
export class Samples {
  private readonly salt: string;
  /** Both by the id of the first sample. */
  private readonly given = new Map<string, number>();
  private readonly returned = new Map<string, string[]>();

  /** With `salt` in the ids, no other program's batch can be taken for ours, even if it asks the same. */
  constructor(salt: string) {
    this.salt = salt;
  }

  name(call: Call): void {
    call.firstId = this.idOf(call, call.body(), 0);
    const sample = this.given.get(call.firstId) ?? 0;
    const spare = sample > 0 ? this.returned.get(call.firstId)?.pop() : undefined;
    call.id = spare ?? (sample === 0 ? call.firstId : this.idOf(call, call.firstId, sample));
    if (!spare) this.given.set(call.firstId, sample + 1);
  }

  /** The next identical call takes this one's place, and with it whatever has been bought under its id. */
  giveBack({ id, firstId }: Call): void {
    const spares = this.returned.get(firstId) ?? [];
    if (spares.push(id) < (this.given.get(firstId) ?? 0)) {
      this.returned.set(firstId, spares);
    } else {
      this.returned.delete(firstId);
      this.given.delete(firstId);
    }
  }

  private idOf({ model, endpoint }: Call, body: string, sample: number): string {
    const naming = { job: 'call', label: '', account: model.account, sample: `${this.salt} ${sample}` };
    return requestId(naming, { endpoint, body });
  }
}
