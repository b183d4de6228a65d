import { agent } from 'offpeak';
import * as z from 'zod';

// Sample data. A real tool would query a database or call an API.
const ORDERS = new Map([
  ['A-1001', { item: 'kettle', status: 'in transit', daysUntilDelivery: 2 }],
  ['A-1002', { item: 'toaster', status: 'delivered', daysSinceDelivery: 41 }],
  ['A-1003', { item: 'blender', status: 'delivered', daysSinceDelivery: 1 }],
]);

const POLICIES = {
  delivery: 'A parcel that is five days late is sent again at no charge.',
  returns: 'Anything can be sent back within 30 days of delivery.',
  damage: 'An item that arrives broken is replaced. Ask for a photo.',
};

export default agent({
  system: "You draft replies to a shop's customers. Look up the order and the policy first, and promise nothing else.",
  prompt: (row) => `Order ${row.order}: ${row.question}`,
  tools: {
    find_order: {
      description: 'Gives the item and the delivery status of an order.',
      input: z.object({ order: z.string().describe('Such as A-1001') }),
      run: ({ order }) => ORDERS.get(order) ?? `There is no order ${order}.`,
    },
    read_policy: {
      description: "Gives the shop's policy on a topic.",
      input: z.object({ topic: z.enum(Object.keys(POLICIES)) }),
      run: ({ topic }) => POLICIES[topic],
    },
  },
  schema: z.object({ reply: z.string(), needs_person: z.boolean() }),
  maxTurns: 4,
});
