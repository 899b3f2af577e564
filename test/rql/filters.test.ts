import { fieldWith, shopWith } from './support.js';

test('reads a collection in write order, and ids in id order (QRY-9)', async () => {
  const { ids, put } = await shopWith({ 'users/b': {}, 'users/a': {}, 'orders/1': {}, 'users/c': {} });
  await put('users/b', {});
  expect(await ids('from users')).toEqual(['users/a', 'users/c', 'users/b']);
  expect(await ids("from '@all_docs'")).toEqual(['users/a', 'orders/1', 'users/c', 'users/b']);
  const p = ['users/c', 'USERS/B', 'users/b', 'orders/1', 'users/x'];
  expect(await ids('from Users where id() in ($p)', { p })).toEqual(['users/b', 'users/c']);
  expect(await ids("from @all_docs where startsWith(id(), 'Users/')")).toEqual(['users/a', 'users/b', 'users/c']);
});

test.each([
  ["f = 'ANN'", ['Ann', 'ann']],
  ["exact(f = 'Ann')", ['Ann']],
  ["f in ('ANN', 'bob')", ['Ann', 'ann', 'Bob']],
  ["exact(f in ('ann', 'bob'))", ['ann']],
  ["f > 'ann'", ['Bob']],
  ["exact(f > 'Bob')", ['ann']],
  ["startsWith(f, 'A')", ['Ann', 'ann']],
  ["exact(startsWith(f, 'A'))", ['Ann']],
  ["endsWith(f, 'OB')", ['Bob']],
  [String.raw`regex(f, '^[A-B]\\w\\-?b$')`, ['Bob']],
  ["F = 'ann'", []],
])('ignores the case of values unless exact: %s (QRY-10)', async (condition, expected) => {
  expect(await (await fieldWith('Ann', 'ann', 'Bob'))(`where ${condition}`)).toEqual(expected);
});

test('keeps null, empty and missing apart (QRY-11)', async () => {
  const find = await fieldWith(null, '', undefined, 'x');
  expect(await find('where f = null')).toEqual([null]);
  expect(await find("where f = ''")).toEqual(['']);
  expect(await find('where exists(f)')).toEqual([null, '', 'x']);
  expect(await find("where f > 'a'")).toEqual(['x']);
});

test('negates against all documents, and tighter than and (QRY-12)', async () => {
  const find = await fieldWith(null, undefined, 1, 2);
  expect(await find('where f != null')).toEqual([undefined, 1, 2]);
  expect(await find('where true and not f = 1 and f > 0')).toEqual([2]);
  expect(await find('where exists(f) and not f in ($p)', { p: [1] })).toEqual([null, 2]);
  expect(await find('where f = null or f = 1 and f = 2')).toEqual([null]);
});

test("lets the operand's type pick the comparison (QRY-13)", async () => {
  const find = await fieldWith(5, '5', 10, true, 'True');
  expect(await find('where f = 5')).toEqual([5]);
  expect(await find("where f = '5'")).toEqual([5, '5']);
  expect(await find("where f < '5'")).toEqual([10]);
  expect(await find('where f = true')).toEqual([true, 'True']);
});

test('cuts stored numbers for a whole operand (QRY-14)', async () => {
  const { send, ids } = await shopWith({ 'things/1': { f: 5.7 }, 'things/2': { f: -0.5 } });
  expect(await ids('from Things where f = $p', { p: 5 })).toEqual(['things/1']);
  expect(await ids('from Things where f > 5')).toEqual([]);
  expect(await ids('from Things where f = 0')).toEqual(['things/2']);
  expect(await ids('from Things where f > 5.0')).toEqual(['things/1']);
  const body = '{"Query":"from Things where f > $p","QueryParameters":{"p":5.0}}';
  expect((await send('POST', '/queries', body)).json.TotalResults).toBe(1);
});

test('tells long integers apart', async () => {
  const { ids } = await shopWith({ 'things/1': '{"f":9007199254740993}', 'things/2': '{"f":9007199254740992}' });
  expect(await ids('from Things where f = 9007199254740993')).toEqual(['things/1']);
  expect(await ids('from Things where f in (9007199254740992)')).toEqual(['things/2']);
  expect(await ids('from Things order by f as long')).toEqual(['things/2', 'things/1']);
});

test('compares text forms for in (QRY-15)', async () => {
  const find = await fieldWith(5, '5', 5.7, null, 6);
  expect(await find('where f in (5)')).toEqual([5, '5']);
  expect(await find('where f in ($p)', { p: [[6], [[null]]] })).toEqual([null, 6]);
  expect(await find('where f in ($p)', { p: [] })).toEqual([]);
  await expect(find('where f in ($p)', { p: [1, 2.5] })).rejects.toThrow('mixes whole number and fractional number');
});

test('judges each condition on an array alone (QRY-16)', async () => {
  const lines = [
    { a: 1, b: 1 },
    { a: 2, b: 2 },
  ];
  const find = await fieldWith(['x', 'y'], ['x'], [], lines);
  expect(await find("where f = 'X'")).toEqual([['x', 'y'], ['x']]);
  expect(await find("where f all in ('x', 'Y')")).toEqual([['x', 'y']]);
  expect(await find('where f[].a = 1 and f[].b = 2')).toEqual([lines]);
  expect(await find('where f.Count = 0')).toEqual([[]]);
});

test('includes both ends of between, which may be open (QRY-17)', async () => {
  const find = await fieldWith(1, 2, 3, 4, null);
  expect(await find('where f between 2 and 3')).toEqual([2, 3]);
  expect(await find('where f between $a and $b', { a: '*', b: 2 })).toEqual([1, 2]);
  expect(await find('where f between $a and $b', { a: 3, b: 'NULL' })).toEqual([3, 4]);
  await expect(find('where f between 1 and 2.5')).rejects.toThrow('incompatible types');
});

test.each([
  ['f', [null, undefined, 10, 9.2, 9.7]],
  ['f as long', [null, undefined, 9.7, 9.2, 10]],
  ['f as double desc', [10, 9.7, 9.2, null, undefined]],
  ['f as double nulls last', [9.2, 9.7, 10, null, undefined]],
  ['f as long desc nulls first, id() desc', [undefined, null, 10, 9.2, 9.7]],
])('orders by %s (QRY-18)', async (ordering, expected) => {
  expect(await (await fieldWith(9.7, null, 10, undefined, 9.2))(`order by ${ordering}`)).toEqual(expected);
});

test('orders text without case, and digits in it by size on request (QRY-6, QRY-18)', async () => {
  const find = await fieldWith('B1', 'a10', 'a9');
  expect(await find('order by f')).toEqual(['a10', 'a9', 'B1']);
  expect(await find('order by f as alphaNumeric')).toEqual(['a9', 'a10', 'B1']);
});

test("shuffles by the server's seed, or by the query's (QRY-6)", async () => {
  const values = Array.from({ length: 12 }, (_, i) => i);
  const [one, other] = [await fieldWith(...values), await fieldWith(...values)];
  const first = await one('order by random()');
  expect([...first].sort((a, b) => a - b)).toEqual(values);
  expect(await other('order by random()')).toEqual(first);
  expect(await one('order by random()')).not.toEqual(first);
  expect(await one("order by random('x')")).toEqual(await one("order by random('x')"));
  expect(await one("order by random('x')")).not.toEqual(await one("order by random('y')"));
});

test("compares with a compare-exchange item's value as text (QRY-19)", async () => {
  const { ids, putItem } = await shopWith({ 'users/1': { n: 7 }, 'users/2': { n: null } });
  await putItem('emails/ann@example.test', 'users/1');
  await putItem('seven', 7);
  expect(await ids('from Users as u where id() == cmpxchg("emails/ann@example.test")')).toEqual(['users/1']);
  expect(await ids("from Users where n = cmpxchg('seven')")).toEqual(['users/1']);
  expect(await ids("from Users where n = cmpxchg('none')")).toEqual(['users/2']);
  expect(await ids("from Users where id() = cmpxchg('none')")).toEqual([]);
});

describe('dates', () => {
  const [zoneless, short, offset] = [
    '2025-03-01T10:00:00.0000000',
    '2025-03-01T10:00:00.500Z',
    '2025-03-01T11:00:00+02:00',
  ];

  test('compare as instants, with a time without a zone counting by its digits', async () => {
    const find = await fieldWith(zoneless, short, offset);
    expect(await find("where f = '2025-03-01T10:00:00.0000000Z'")).toEqual([zoneless]);
    expect(await find("where f >= '2025-03-01T10:00:00Z'")).toEqual([zoneless, short]);
    expect(await find("where f in ('2025-03-01T09:00:00.000Z')")).toEqual([offset]);
    expect(await find("where f between '2025-03-01' and '2025-03-02'")).toHaveLength(3);
    expect(await find("where exact(f = '2025-03-01T10:00:00.0000000Z')")).toEqual([]);
    expect(await find('where f.Hour = 9')).toEqual([offset]);
    expect(await find('order by f')).toEqual([offset, zoneless, short]);
  });

  test("follow the server's clock in now() and today()", async () => {
    const { server, put, rows } = await shopWith();
    server.clock.advance(Date.UTC(2104, 2, 31, 12, 30, 45, 678) - server.clock.now());
    const expected = {
      'now()': '2104-03-31T12:30:45.678Z',
      'today()': '2104-03-31T00:00:00Z',
      "now('-1mo0d')": '2104-02-29T00:00:00Z',
      "now('+1 year')": '2105-01-01T00:00:00Z',
      "now('-2h30m')": '2104-03-31T10:00:00Z',
    };
    for (const at of Object.values(expected)) await put(`events/${at}`, { at });
    for (const [call, at] of Object.entries(expected))
      expect(await rows(`from Events where at = ${call}`)).toEqual([{ at }]);
  });
});

describe('search', () => {
  const [fox, dog, mail] = ['The quick brown Fox', "A lazy dog's well-made bed, quick!", 'Ask ann@example.test'];

  test.each([
    ["'FOX bed'", [fox, dog]],
    ["'quick dog', AND", [dog]],
    ["'fox bed', or", [fox, dog]],
    ["'qui'", []],
    ["'bro*'", [fox]],
    ["'*azy'", [dog]],
    ["'*uic*'", [fox, dog]],
    ["'made'", [dog]],
    [`'"quick brown"'`, [fox]],
    [`'"brown quick"'`, []],
    ["'the', and", []],
    ["'ann'", []],
    ["'ann@example.test'", [mail]],
  ])('finds words for %s', async (terms, expected) => {
    expect(await (await fieldWith(fox, dog, mail, null))(`where search(f, ${terms})`)).toEqual(expected);
  });
});

test('search() knows no word of over 255 characters', async () => {
  const find = await fieldWith('a'.repeat(255), 'a'.repeat(256));
  expect(await find("where search(f, '*a')")).toEqual(['a'.repeat(255)]);
});
