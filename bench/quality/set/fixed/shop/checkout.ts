import type { Order, Payments, Receipt, Stock } from './services.js';

export async function checkout(order: Order, stock: Stock, payments: Payments): Promise<Receipt> {
  if (order.lines.length === 0) throw new Error('The order is empty.');
  const cents = order.lines.reduce((sum, line) => sum + line.cents * line.quantity, 0);
  const reservation = await stock.reserve(order.lines);
  try {
    return await payments.charge(order.customer, cents);
  } catch (error) {
    await stock.release(reservation);
    throw error;
  }
}
