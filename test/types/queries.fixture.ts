import { CmpXchg, GroupByField, type DocumentSession } from 'ravenkit';
import { exactly, Order, User, type Category } from './models.js';

declare const session: DocumentSession;
declare const anyText: string;
const users = session.query(User);
const orders = session.query(Order);

// Fields
users.whereEquals('name', 'Ann').whereEquals('address.city', 'Oslo').whereExists('address');
users.whereEquals('id', 'users/1').whereEquals('id()', 'users/1').whereExists('@metadata.@expires');
users.whereEquals('scores.chess', 3).whereEquals(`scores.${anyText}`, 3);
users.whereEquals('extra.any.thing', 1).whereEquals('loose.any.thing', 1).whereEquals('loose', 1);
orders.whereEquals('lines[].product', 'products/1').orderBy('lines[].quantity', 'Long');
// @ts-expect-error misspelt
users.whereEquals('nmae', 'Ann');
// @ts-expect-error misspelt, with a value that any field takes
users.whereEquals('nmae', null);
// @ts-expect-error misspelt at the end of a path
users.whereExists('address.ctiy');
// @ts-expect-error misspelt at its start
users.whereExists('adress.city');
// @ts-expect-error misspelt in a list
orders.whereExists('lines[].prodcut');
// @ts-expect-error a list needs its brackets
orders.whereExists('lines.product');
// @ts-expect-error not a list
users.whereExists('address[].city');
// @ts-expect-error a method
users.whereExists('greet');
// @ts-expect-error a member of a Date
users.whereExists('joined.getTime');
// @ts-expect-error one of the choices is misspelt
users.orderBy(anyText ? 'name' : 'nmae');
// @ts-expect-error any text may be no field
users.orderBy(anyText);
// @ts-expect-error misspelt
users.include('bos');
// @ts-expect-error misspelt
users.include((builder) => builder.includeDocuments('boss').includeCompareExchangeValue('emial'));
// @ts-expect-error misspelt
void session.load('users/1', { documentType: User, includes: (builder) => builder.includeDocuments('bos') });

// Values
users.whereBetween('age', 18, null).whereGreaterThan('joined', new Date()).whereIn('role', ['admin', 'guest']);
users.whereEquals('tags', 'new').containsAll('tags', ['a', 'b']).whereEquals('boss', null);
users.whereEquals('id', CmpXchg.value('emails/ann')).whereStartsWith('role', 'ad').search('tags', 'a b', 'AND');
// @ts-expect-error text for a number
users.whereEquals('age', '18');
// @ts-expect-error a number for nested text
users.whereNotEquals('address.city', 1);
// @ts-expect-error text for a number in a list
orders.whereLessThan('lines[].quantity', '1');
// @ts-expect-error not one of the choices
users.whereIn('role', ['admin', 'root']);
// @ts-expect-error a number for a date
users.whereBetween('joined', 0, 1);
// @ts-expect-error undefined would be sent as null
users.whereEquals('boss', undefined);
// @ts-expect-error a number has no start
users.whereStartsWith('age', '1');
// @ts-expect-error not made by CmpXchg.value
users.whereEquals('name', { key: 'k' });

// Recursive models
const categories = session.query<Category>({ collection: 'Categories' });
categories.whereEquals('parent.parent.children[].parent.children[].children[].parent.parent.title', 'Tea');
// @ts-expect-error misspelt deep down
categories.whereExists('parent.parent.children[].parent.children[].titel');

// Untyped documents
session.query({ collection: 'Users' }).whereEquals(anyText, 1).whereStartsWith('a.b[].c', 'x').orderBy('any');

// Results
exactly<User[]>()(await users.all());
exactly<User | null>()(await users.firstOrNull());
exactly<number[]>()(await users.selectFields('age').whereEquals('name', 'Ann').all());
exactly<string[]>()(await users.selectFields(['name']).all());
exactly<string[]>()(await orders.selectFields('lines[].product').first());
exactly<{ id: string; boss: string | null; 'address.city': string | null }>()(
  await users.selectFields(['id', 'boss', 'address.city']).single(),
);
exactly<Order>()(await users.selectFields(['id'], Order).first());
exactly<User[]>()(await session.advanced.rawQuery('from Users', User).addParameter('a', 1).all());
// @ts-expect-error misspelt among others
users.selectFields(['name', 'aeg']);

// Groups
const byRole = users.groupBy('role').selectKey('role');
const counted = await byRole.selectCount().whereGreaterThan('count', 1).first();
exactly<number>()(counted.count);
exactly<'admin' | 'guest' | null>()(counted.role);
exactly<number>()((await byRole.selectSum(new GroupByField('age', 'years')).first()).years);
exactly<number>()((await byRole.selectSum(new GroupByField('age')).first()).age);
exactly<number>()((await byRole.selectSum({ fieldName: 'age', projectedName: 'years' }).first()).years);
users.groupBy('role', 'address.city').selectKey(null, 'key').selectCount('size').orderBy('size');
// @ts-expect-error misspelt
users.groupBy('role', 'aeg');
// @ts-expect-error misspelt
users.groupBy('role').selectKey('rloe');
// @ts-expect-error text has no sum
byRole.selectSum({ fieldName: 'name' });
// @ts-expect-error misspelt
byRole.selectSum(new GroupByField('aeg'));
// @ts-expect-error groups have only what was selected
byRole.selectCount().whereEquals('name', 'Ann');

// A class by its name, beside options whose callback keeps its type
exactly<User | null>()(await session.load<User>('users/1', 'User'));
await session.load('users/1', { documentType: User, includes: (builder) => builder.includeDocuments('name') });
// @ts-expect-error misspelt
await session.load(['users/1'], { documentType: User, includes: (builder) => builder.includeDocuments('nmae') });
