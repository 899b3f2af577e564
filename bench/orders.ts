import { Type } from 'ravenkit';

export interface OrderShape {
  freight: number;
}

/** An order with ten lines, of about a kilobyte. */
export function plainOrder(number: number): OrderShape & { shipTo: object; lines: object[]; orderedAt: string } {
  const order = {
    company: `companies/${number % 90}-A`,
    employee: `employees/${number % 9}-A`,
    orderedAt: new Date(Date.UTC(2025, 0, 1) + number * 60_000).toISOString(),
    freight: 0,
    shipTo: { street: `${number} Harbour Road`, city: 'Lisbon', postalCode: '1100-148', country: 'Portugal' },
    lines: Array.from({ length: 10 }, (_, line) => ({
      product: `products/${(number + line) % 77}-A`,
      name: `Product ${line} of order ${number}`,
      price: 4.25 + line,
      quantity: line + 1,
    })),
  };
  return order;
}

class Address {
  street = '';
  city = '';
  postalCode = '';
  country = '';
}

class Line {
  product = '';
  name = '';
  price = 0;
  quantity = 0;
}

class Order {
  id?: string;
  company = '';
  employee = '';
  orderedAt = '';
  freight = 0;
  shipTo = new Address();
  lines: Line[] = [];
}

class TypedOrder {
  id?: string;
  company = '';
  employee = '';
  @Type(() => Date) orderedAt?: Date;
  freight = 0;
  @Type(() => Address) shipTo?: Address;
  @Type(() => Line) lines: Line[] = [];
}

function fill<T extends OrderShape>(order: T, number: number): T {
  const { shipTo, lines, ...rest } = plainOrder(number);
  const nested = {
    shipTo: Object.assign(new Address(), shipTo),
    lines: lines.map((line) => Object.assign(new Line(), line)),
  };
  return Object.assign(order, rest, nested);
}

export interface Model {
  type?: new () => OrderShape;
  /** For both clients' `registerEntityType`. */
  classes: (new () => object)[];
  create(number: number): OrderShape;
}

export const PLAIN: Model = {
  classes: [],
  create: (number) => ({ ...plainOrder(number), '@metadata': { '@collection': 'Orders' } }),
};

export const UNDECORATED: Model = {
  type: Order,
  classes: [Order, Address, Line],
  create: (number) => fill(new Order(), number),
};

export const DECORATED: Model = {
  type: TypedOrder,
  classes: [TypedOrder, Address, Line],
  create: (number) =>
    Object.assign(fill(new TypedOrder(), number), { orderedAt: new Date(plainOrder(number).orderedAt) }),
};

export function orderIds(prefix: string, count: number): string[] {
  return Array.from({ length: count }, (_, number) => `${prefix}/${number}`);
}
