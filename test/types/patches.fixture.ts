import type { DocumentSession } from 'ravenkit';
import type { Order, User } from './models.js';

declare const advanced: DocumentSession['advanced'];
declare const user: User;
declare const order: Order;
declare const untyped: Record<string, unknown>;

advanced.patch(user, 'address.city', 'Oslo');
advanced.patch(user, 'tags', ['a']);
advanced.increment(order, 'lines[0].quantity', 1);
advanced.patchArray(user, 'tags', (tags) => tags.push('a', 'b').removeAt(0));
advanced.patch('users/1', 'any.thing', 1);
advanced.increment('users/1', 'any.thing', 1);
advanced.increment(untyped, 'any.thing', 1);
// @ts-expect-error misspelt
advanced.patch(user, 'address.ctiy', 'Oslo');
// @ts-expect-error text for a number
advanced.patch(user, 'age', '1');
// @ts-expect-error an item for a list
advanced.patch(user, 'tags', 'a');
// @ts-expect-error a patch needs one place in the list
advanced.patch(order, 'lines[].quantity', 1);
// @ts-expect-error not a number
advanced.increment(user, 'name', 1);
// @ts-expect-error text for an amount
advanced.increment('users/1', 'age', '1');
// @ts-expect-error a number among text
advanced.patchArray(user, 'tags', (tags) => tags.push(1));
