import type { Batch, Shipments } from './shipments.js';

type Queue = Pick<Batch, 'account' | 'model'>;

function isSame(one: Queue, other: Queue): boolean {
  return one.account === other.account && one.model === other.model;
}

/** How much a model's queue may be given now: any amount, or after it was full, one small batch at a time. */
export function allowance(shipments: Shipments, queue: Queue): { batches: number; requests: number } {
  const found = shipments.throttles.find((other) => isSame(other, queue));
  if (!found) return { batches: Infinity, requests: Infinity };
  return { batches: shipments.batches.some((batch) => isSame(batch, queue)) ? 0 : 1, requests: found.size };
}

/** Halves the size after `batch` found the queue full. False when it was a lone request, which cannot be split. */
export function throttle(shipments: Shipments, batch: Batch, now: number): boolean {
  const { account, model, requests } = batch;
  const size = Math.min(Math.ceil(requests.length / 2), allowance(shipments, batch).requests);
  shipments.throttles = [
    ...shipments.throttles.filter((other) => !isSame(other, batch)),
    { account, model, size, at: now },
  ];
  return requests.length > 1;
}
