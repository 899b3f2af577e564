import { Expose, InvalidArgumentException, Transform, Type } from 'ravenkit';
import { setUp } from '../session/support.js';

class Price {
  @Expose({ name: 'cents' })
  @Transform(({ value }) => value / 100, { toClassOnly: true })
  @Transform(({ value }) => value * 100, { toPlainOnly: true })
  euros = 0;
}

class Product {
  id?: string;
  @Type(() => Price) price = new Price();
  @Type(() => Price) history = [];
  @Transform(({ value }) => value.map((tag) => tag.slice(1)), { toClassOnly: true })
  @Transform(({ value }) => value.map((tag) => `#${tag}`), { toPlainOnly: true })
  tags = [];
}

async function setUpShop() {
  const world = setUp();
  const session = world.open();
  const [tea, urn] = [new Product(), new Product()];
  [tea.price.euros, tea.tags, urn.price.euros] = [5, ['hot', 'green'], 40];
  await session.store(tea, 'products/tea');
  await session.store(urn, 'products/urn');
  await session.saveChanges();
  return { ...world, session, tea };
}

test.each([
  ['whereEquals', 'price.euros', [5]],
  ['whereNotEquals', 'price.euros', [40]],
  ['whereLessThan', 'price.euros', [6]],
  ['whereBetween', 'price.euros', [4, 6]],
  ['whereBetween', 'price.euros', [null, 6]],
  ['whereIn', 'price.euros', [[5, 6]]],
  ['containsAny', 'tags', [['hot', 'cold']]],
  ['containsAll', 'tags', [['hot', 'green']]],
])('%s on %s takes %j as the model holds it', async (method, field, values) => {
  const query = (await setUpShop()).open().query(Product);
  expect(await query[method](field, ...values).all()).toMatchObject([{ id: 'products/tea' }]);
});

test('a patch of an entity stores what a save would', async () => {
  const { session, tea, database } = await setUpShop();
  session.advanced.patch(tea, 'price.euros', 7);
  session.advanced.patchArray(tea, 'history', (history) => history.push({ euros: 5 }));
  await session.saveChanges();
  expect(database.document('products/tea')).toMatchObject({ price: { cents: 700 }, history: [{ cents: 500 }] });
  expect(tea.price.euros).toBe(7);
});

test('a transformed field is not changed in place', async () => {
  const { session, tea } = await setUpShop();
  const { advanced } = session;
  expect(() => advanced.increment(tea, 'price.euros', 1)).toThrow(InvalidArgumentException);
  expect(() => advanced.patch(tea, 'tags[0]', 'cold')).toThrow(InvalidArgumentException);
  expect(() => advanced.patchArray(tea, 'tags', (tags) => tags.push('cold'))).toThrow(InvalidArgumentException);
  expect(advanced.hasChanges()).toBe(false);
});
