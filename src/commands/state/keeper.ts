import { OffpeakError } from '../../basics/errors.js';
import type { Clock } from '../../basics/time.js';
import type { Span, Store } from '../../engine/store.js';
import { sealWith, type Unsealed } from '../../stores/seal.js';
import { decodeState, encodeState, FORMAT, fingerprintOf } from './format.js';
import { emptyState, type State } from './state.js';

/** The state, and its way back to the store. */
export interface Keeper {
  state: State;
  /** Absent on a first run. */
  savedAt: number | undefined;
  /** Bytes that the store can still take. Whoever adds much to the state lowers it, and a save measures it anew. */
  room: number;
  /** Whether the last attempt to save failed. */
  isStuck: boolean;
  /** Saves the state if it has changed, or would otherwise expire. */
  save(): Promise<void>;
  /** As the store's. */
  losses(after: number): Promise<Span[]>;
  /** Drops every change since the last save. */
  revert(): Promise<void>;
}

function refusal(store: Store, code: OffpeakError['code'], problem: string): OffpeakError {
  return new OffpeakError(code, `${problem} Nothing was overwritten. ${store.afresh}`);
}

function unsealError(store: Store, { problem }: Extract<Unsealed, { problem: string }>): OffpeakError {
  switch (problem) {
    case 'no key':
      return refusal(
        store,
        'state-key-wrong',
        'The saved state is encrypted. Give the state-key that it was saved with.',
      );
    case 'wrong key':
      return refusal(
        store,
        'state-key-wrong',
        'This state-key does not open the saved state. To change the key give two lines: the new one, then the old.',
      );
    case 'newer':
      return refusal(store, 'state-newer', 'The state was encrypted by a newer Offpeak. Upgrade this one.');
    case 'damaged':
      return refusal(store, 'state-damaged', 'The saved state is damaged: it fails its authentication check.');
  }
}

async function decode(store: Store, bytes: Buffer | undefined): Promise<{ state: State; savedAt?: number }> {
  if (!bytes) return { state: emptyState() };
  const decoded = await decodeState(bytes);
  if ('damage' in decoded) throw refusal(store, 'state-damaged', `The saved state is damaged: ${decoded.damage}.`);
  if ('state' in decoded) return decoded;
  const problem = `The state was saved by a newer Offpeak, in format ${decoded.newer}; this one reads up to ${FORMAT}. Upgrade it.`;
  throw refusal(store, 'state-newer', problem);
}

/** With `readOnly`, saving does nothing. */
export async function keepState(
  store: Store,
  { stateKeys, clock, readOnly }: { stateKeys: string[]; clock: Clock; readOnly: boolean },
): Promise<Keeper> {
  const { seal, unseal } = sealWith(stateKeys);
  const stored = await store.load();
  const unsealed = stored && unseal(stored);
  if (unsealed && 'problem' in unsealed) throw unsealError(store, unsealed);
  let saved = unsealed?.bytes;
  const { state, savedAt } = await decode(store, saved);
  // Taken from the parsed state, since parsing fills in defaults and puts keys in order.
  let fingerprint = readOnly || unsealed?.isCurrent === false ? undefined : fingerprintOf(state);
  const limit = store.limit ?? Infinity;
  let hasWritten = false;

  async function write(): Promise<void> {
    const now = clock.now();
    const isAgeing = now - (keeper.savedAt ?? now) >= (store.refreshAfter ?? Infinity);
    // Most runs change nothing, and are spared the compression. One that has changed something is likely to again.
    if (!hasWritten && !isAgeing && fingerprintOf(keeper.state) === fingerprint) return;
    const encoded = encodeState(keeper.state, now);
    if (encoded.fingerprint === fingerprint && !isAgeing) return;
    const sealed = seal(encoded.bytes);
    if (sealed.length > limit) throw stateTooLarge(sealed.length, limit);
    await store.save(sealed);
    hasWritten = true;
    [saved, fingerprint] = [encoded.bytes, encoded.fingerprint];
    Object.assign(keeper, { savedAt: now, room: limit - sealed.length });
  }

  const keeper: Keeper = {
    state,
    savedAt,
    room: limit - (stored?.length ?? 0),
    isStuck: false,
    async save(): Promise<void> {
      if (readOnly) return;
      keeper.isStuck = true;
      await write();
      keeper.isStuck = false;
    },
    losses: async (after) => (await store.losses?.(after)) ?? [],
    async revert(): Promise<void> {
      keeper.state = (await decode(store, saved)).state;
      fingerprint &&= fingerprintOf(keeper.state);
    },
  };
  return keeper;
}

export function stateTooLarge(bytes: number, room: number): OffpeakError {
  const megabytes = (size: number): string => `${Math.ceil(size / 1e6)} MB`;
  return new OffpeakError(
    'state-too-large',
    `This work needs about ${megabytes(bytes)} of state, and the workflow artifact has room for ${megabytes(room)}. Run it with the CLI (\`offpeak run\`), whose state has no such limit, or split it over several state-names.`,
  );
}
