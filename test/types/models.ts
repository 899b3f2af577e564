export class User {
  id?: string;
  name = '';
  email = '';
  age = 0;
  role: 'admin' | 'guest' = 'guest';
  boss?: string;
  joined = new Date();
  tags: string[] = [];
  address?: { city: string };
  scores: Record<string, number> = {};
  extra: unknown;
  loose!: ReturnType<typeof JSON.parse>;

  greet(): string {
    return this.name;
  }
}

export class Order {
  id?: string;
  lines: { product: string; quantity: number }[] = [];
}

export interface Category {
  title: string;
  parent: Category | null;
  children: readonly Category[];
}

type Same<A, B> = 0 extends 1 & A ? false : [A, B] extends [B, A] ? true : false;

/** A call compiles only if its argument's type is `Expected`: no wider, no narrower and not `any`. */
export declare function exactly<Expected>(): <Actual>(
  value: Actual,
  ...mismatch: Same<Actual, Expected> extends true ? [] : [never]
) => void;
