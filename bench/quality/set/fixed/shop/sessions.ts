import type { Grant } from './services.js';

interface Session {
  token: string;
  expiresAt: number;
}

export class Sessions {
  private readonly byCustomer = new Map<string, Session>();

  start(customer: string, grant: Grant, now = Date.now()): void {
    this.byCustomer.set(customer, { token: grant.token, expiresAt: now + grant.expiresIn * 1000 });
  }

  tokenOf(customer: string, now = Date.now()): string | undefined {
    const session = this.byCustomer.get(customer);
    return session && session.expiresAt > now ? session.token : undefined;
  }

  sweep(now = Date.now()): void {
    for (const [customer, { expiresAt }] of this.byCustomer) {
      if (expiresAt <= now) this.byCustomer.delete(customer);
    }
  }
}
