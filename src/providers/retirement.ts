import { OffpeakError } from '../basics/errors.js';
import { DAY } from '../basics/time.js';
import { findModel, type Vendor } from './known-models.js';
import { fieldsOf } from './wire.js';

const NOTICE = 90 * DAY;

export function retiredError(id: string): OffpeakError {
  return new OffpeakError('unusable-model', `The model ${id} is retired. Set \`model\` to a current one.`);
}

/** Throws for a model that cannot take a batch, and warns of one that soon will not. `info` is the provider's word. */
export function judgeRetirement(vendor: Vendor, id: string, info: unknown, now: number): string | undefined {
  const { lifecycle, retires_at, shutdown_date, capabilities } = fieldsOf(info);
  const announced = retires_at ?? shutdown_date ?? findModel(vendor, id)?.retires;
  const end = typeof announced === 'number' ? announced * 1000 : Date.parse(String(announced));
  // A provider that says the model still runs knows better than any date.
  if (lifecycle === 'retired' || (!lifecycle && end <= now)) throw retiredError(id);
  if (fieldsOf(fieldsOf(capabilities).batch).supported === false) {
    throw new OffpeakError('unusable-model', `The model ${id} does not take batches. Set \`model\` to another.`);
  }
  if (end - now <= NOTICE) {
    return `The model ${id} retires on ${new Date(end).toISOString().slice(0, 10)}. Set \`model\` to a newer one.`;
  }
  return lifecycle === 'deprecated'
    ? `The model ${id} is deprecated and will retire. Set \`model\` to a newer one.`
    : undefined;
}
