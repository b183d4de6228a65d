export interface Line {
  product: string;
  cents: number;
  quantity: number;
}

export interface Order {
  customer: string;
  lines: Line[];
}

export interface Receipt {
  id: string;
}

export interface Stock {
  reserve(lines: Line[]): Promise<string>;
  release(reservation: string): Promise<void>;
}

export interface Payments {
  /** Rejects when the card is declined. */
  charge(customer: string, cents: number): Promise<Receipt>;
}

export interface Grant {
  token: string;
  /** Seconds from now. */
  expiresIn: number;
}
