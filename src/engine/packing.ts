import type { BatchProvider } from './provider.js';
import type { Order } from './shipments.js';

const LINE_WRAPPING_BYTES = 200;

export type Parcel = [Order, ...Order[]];

/** Groups in order of first appearance. */
export function groupBy<Value>(
  values: Iterable<Value>,
  keyOf: (value: Value) => string,
): Map<string, [Value, ...Value[]]> {
  const groups = new Map<string, [Value, ...Value[]]>();
  for (const value of values) {
    const key = keyOf(value);
    const group = groups.get(key);
    if (group) group.push(value);
    else groups.set(key, [value]);
  }
  return groups;
}

function isSameKind(one: Order, other: Order): boolean {
  const isSamePrice =
    one.model.price.input === other.model.price.input && one.model.price.output === other.model.price.output;
  return isSamePrice && one.endpoint === other.endpoint && one.budget === other.budget && one.raw === other.raw;
}

/** Kinds are few and orders many, so comparing is cheaper than making a key for each. */
function byKind(orders: Order[]): Parcel[] {
  const groups: Parcel[] = [];
  for (const order of orders) {
    const group = groups.find((group) => isSameKind(group[0], order));
    if (group) group.push(order);
    else groups.push([order]);
  }
  return groups;
}

/** Cuts one model's orders into batches that have one endpoint, one price and one budget each. */
export function pack(orders: Order[], limits: BatchProvider['limits']): Parcel[] {
  const parcels: Parcel[] = [];
  for (const group of byKind(orders)) {
    let parcel: Parcel | undefined;
    let bytes = 0;
    let inputs = 0;
    for (const order of group) {
      const size = order.bytes + LINE_WRAPPING_BYTES;
      inputs += order.inputs ?? 0;
      const fits = bytes + size <= limits.bytes && inputs <= (limits.inputs ?? Infinity);
      if (parcel && parcel.length < limits.requests && fits) {
        parcel.push(order);
        bytes += size;
      } else {
        parcel = [order];
        parcels.push(parcel);
        bytes = size;
        inputs = order.inputs ?? 0;
      }
    }
  }
  return parcels;
}
