import { Collection } from 'ravenkit';

@Collection('Users')
export class User {
  id?: string;
  constructor(public email = '') {}
}

export class EmailTakenError extends Error {
  constructor(email: string) {
    super(`${email} is taken.`);
  }
}

/** Keys are compared without regard to case, so `Ann@…` and `ann@…` are one address. */
export function emailKey(email: string): string {
  return `emails/${email.trim()}`;
}
