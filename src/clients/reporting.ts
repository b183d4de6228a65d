import type { BatchProvider, BatchState } from '../engine/provider.js';
import type { SdkClient } from './dialect.js';
import type { BatchEvent } from './events.js';

type Emit = (event: BatchEvent) => void;

/** Tells `onEvent`, whose own failure must not stop paid answers from being read. */
export function reporter(client: SdkClient, onEvent: Emit | undefined): Emit {
  const complain = (error: unknown): void => {
    if (client.logLevel !== 'off') client.logger.error('offpeak: onEvent threw', error);
  };
  return (event) => {
    if (onEvent) (async () => onEvent(event))().catch(complain);
    else if (event.type === 'warning' && client.logLevel !== 'off' && client.logLevel !== 'error')
      client.logger.warn(`offpeak: ${event.message}`);
  };
}

/** The same provider, but that it tells when more of a batch is done. */
export function withProgress(provider: BatchProvider, emit: Emit): BatchProvider {
  const told = new Map<string, number>();
  async function check(batchId: string): Promise<BatchState> {
    const state = await provider.check(batchId);
    if (state.status !== 'running') {
      told.delete(batchId);
    } else if (state.done && state.done !== told.get(batchId)) {
      told.set(batchId, state.done);
      emit({ type: 'progress', batchId, done: state.done });
    }
    return state;
  }
  return { ...provider, check };
}
