import { listenTo } from '../listener/helpers.js';
import { loseRace, MARKUP, openShop, user, userId } from '../inspector/support.js';
import { launchChromium } from './chromium.js';

let browser;
let page;
let faults;
let requested;

beforeAll(async () => (browser = await launchChromium()));
afterAll(() => browser.close());

beforeEach(async () => {
  page = await browser.newPage({ viewport: { width: 1280, height: 720 } });
  page.setDefaultTimeout(20_000);
  [faults, requested] = [[], []];
  page.on('pageerror', (error) => faults.push(error.message));
  page.on('console', (message) => /Content Security|Trusted/.test(message.text()) && faults.push(message.text()));
  page.on('request', (request) => requested.push(request.url()));
});

afterEach(async () => {
  await page.close();
  expect(faults).toEqual([]);
});

const see = (text, within = 'body') => page.locator(within).getByText(text).first().waitFor();
const follow = (name, within = '#detail') => page.locator(within).getByRole('link', { name }).first().click();
const opened = (name) => page.locator('#detail').getByRole('heading', { level: 2, name }).waitFor();
const fact = (name) => page.locator(`#detail [data-key="${name}"] > dd`).innerText();
const focused = () => page.evaluate(() => document.activeElement.id || document.activeElement.textContent);
const nextPoll = () => page.waitForResponse(/_ravenkit\/overview/);

async function press(...keys) {
  for (const key of keys) await page.keyboard.press(key);
}

test('a 409 from before the page was opened leads to the request that won, the guard and the document', async () => {
  const shop = await openShop();
  const { winner, expected, found } = await loseRace(shop);
  await page.goto(shop.url);
  await follow('Requests', '#views');
  await page.getByText('conflict on rvn-atomic/users/ann').click();
  await see('Why it was refused');
  expect([await fact('Expected'), await fact('Found')]).toEqual([`index ${expected}`, `index ${found}`]);

  await follow(`request #${winner.number}`);
  await see('"Winner"', '#detail');
  await page.goBack();
  await see('Why it was refused');
  await follow('rvn-atomic/users/ann');
  await opened('rvn-atomic/users/ann');
  await follow('users/ann');
  await see(`Names the atomic guard at index ${found}`);
  await page.reload();
  await follow('rvn-atomic/users/ann');
  await opened('rvn-atomic/users/ann');

  expect(shop.server.requests).toHaveLength(3);
  expect(requested.filter((url) => !url.startsWith(`${shop.url}/`))).toEqual([]);
});

test('digits and key order are shown as stored', async () => {
  const shop = await openShop();
  await shop.put('a', '{"z":9007199254740993,"2":1.50,"1":[1e400,{},[]],"s":"\\",:{ \\\\"}');
  await page.goto(`${shop.url}/#key=a`);
  expect(await page.locator('#detail pre').textContent()).toContain(
    '{\n  "z": 9007199254740993,\n  "2": 1.50,\n  "1": [\n    1e400,\n    {},\n    []\n  ],\n  "s": "\\",:{ \\\\",\n',
  );
});

test('stored markup shows as text in every view', async () => {
  const shop = await openShop();
  await shop.putItem(MARKUP, MARKUP);
  await shop.putGuarded(MARKUP, user({ [MARKUP]: MARKUP }, { '@collection': MARKUP }));
  await shop.putGuarded(MARKUP);
  for (const view of ['documents', 'items', 'requests']) {
    await page.goto(`${shop.url}/?${view}#view=${view}`);
    await page.locator('tbody a').first().click();
    await see(MARKUP, '#detail');
    await see(MARKUP, '#list');
    expect(await page.locator('img, b').count()).toBe(0);
  }
  await expect(page.evaluate(() => (document.body.innerHTML = '<b>'))).rejects.toThrow('TrustedHTML');
  faults = [];
});

test('100,000 documents can be paged and searched, and cost one small request a poll while idle', async () => {
  const shop = await openShop();
  await shop.putUsers(100_000);
  await page.goto(shop.url);
  await see('50 of 100,000 documents');
  for (const [step, first] of [
    ['Next', 50],
    ['Last', 99_950],
    ['Previous', 99_900],
    ['First', 0],
  ]) {
    await follow(step, '#pager');
    await see(userId(first), 'tbody tr:first-child');
  }
  await page.getByRole('searchbox').fill('user 76543.');
  await see(userId(76_543), 'tbody tr:only-child');

  requested = [];
  await nextPoll();
  expect((await (await nextPoll()).body()).length).toBeLessThan(1000);
  expect(requested.filter((url) => !url.includes('/overview'))).toEqual([]);
});

test('an update leaves focus, selection and scroll alone', async () => {
  const shop = await openShop();
  await shop.putUsers(45);
  await page.goto(`${shop.url}/#key=${userId(40)}`);
  await page.getByRole('link', { name: userId(40) }).focus();
  await page.evaluate(() => getSelection().selectAllChildren(document.querySelector('#detail .text')));
  const state = async () => [
    await focused(),
    await page.evaluate(() => getSelection().toString()),
    Math.round((await page.getByRole('link', { name: userId(40) }).boundingBox()).y / 4),
  ];
  const before = await state();
  expect(before.slice(0, 2)).toEqual([userId(40), '"User 40."']);

  await shop.put('a/1');
  await shop.put(userId(40), user({ name: 'User 40.', age: 7 }));
  await see('"age"', '#detail');
  await see('46 of 46 documents');
  expect(await state()).toEqual(before);
});

test('a flood of requests waits until the reader has left their row', async () => {
  const shop = await openShop();
  await shop.put('users/ann');
  await page.goto(`${shop.url}/#view=requests`);
  await page.getByRole('link', { name: '#1' }).focus();
  for (let n = 0; n < 60; n++) await shop.put('users/bob');
  await page.getByRole('button', { name: 'Show newer requests' }).waitFor();
  expect(await focused()).toBe('#1');
  await page.getByRole('button', { name: 'Show newer requests' }).click();
  await see('#61', 'tbody');
});

test('guards get their marks live, also when nothing but time has moved', async () => {
  const shop = await openShop();
  await shop.putGuarded('users/ann', user({}, { '@expires': shop.inSeconds(5) }));
  await page.goto(`${shop.url}/#view=items&group=guards`);
  await see('rvn-atomic/users/ann');
  expect(await page.locator('tbody .badge').count()).toBe(0);
  shop.server.clock.advance(5000);
  await see('expired', 'tbody');
  await shop.remove('users/ann');
  await see('orphaned', 'tbody');
});

test('it can be used with the keyboard alone', async () => {
  const shop = await openShop();
  await shop.putUsers(120);
  await page.goto(shop.url);
  await see(userId(0));
  await press('j', 'j', 'ArrowDown', 'k', 'Enter');
  await opened(userId(1));
  expect(await page.locator('tr:has(:focus)').evaluate((row) => getComputedStyle(row).outlineStyle)).toBe('solid');
  await press('Tab');
  expect(await focused()).toBe('next');

  await press('Tab', 'Tab', 'Escape');
  await page.locator('#detail').waitFor({ state: 'hidden' });
  expect(await focused()).toBe(userId(1));
  await press(']');
  await see(userId(50));
  expect(await focused()).toBe(userId(50));

  await press('/');
  await page.keyboard.type('s/000113');
  await see(userId(113), 'tbody tr:only-child');
  await press('ArrowDown', '3');
  await see('POST /bulk_docs');
  expect(await page.getByRole('searchbox').inputValue()).toBe('');
});

test('a database and a node can be chosen', async () => {
  const shop = await openShop({ databases: ['shop', 'blog'], nodes: 2 });
  shop.server.holdReplication();
  await shop.put('posts/1', user(), { database: 'blog', node: 1 });
  await page.goto(shop.url);
  await page.getByLabel('Database').selectOption('blog');
  await page.waitForFunction(() => document.title.includes('blog'));
  await see('No documents yet');
  await page.getByLabel('Node').selectOption('B');
  await see('posts/1');
  await page.reload();
  await see('posts/1');
});

test('the theme follows the system until one is chosen', async () => {
  const shop = await openShop();
  const isDark = () => page.evaluate(() => parseInt(getComputedStyle(document.body).backgroundColor.slice(4)) < 128);
  await page.goto(shop.url);
  expect(await isDark()).toBe(false);
  await page.emulateMedia({ colorScheme: 'dark' });
  expect(await isDark()).toBe(true);
  await page.getByLabel('Theme').selectOption('Light');
  await page.reload();
  expect(await isDark()).toBe(false);
});

test('on a narrow screen the details take the place of the list, and the focus follows', async () => {
  const shop = await openShop();
  await shop.putUsers(3);
  await page.setViewportSize({ width: 375, height: 700 });
  await page.goto(shop.url);
  await follow(userId(2), '#list');
  await opened(userId(2));
  expect(await focused()).toBe('detail');
  expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(375);
  await press('Escape');
  await see(userId(0));
  expect(await focused()).toBe(userId(2));
});

test('it says when there is no database and when the server has gone, and recovers from both', async () => {
  const shop = await openShop({ databases: [] });
  await page.goto(shop.url);
  await see('No databases yet');
  shop.server.createDatabase('shop');
  await shop.put('users/ann');
  await see('users/ann');

  await shop.close();
  await see('The server is not answering', '[role=alert]');
  await see('users/ann');
  await shop.put('users/bob');
  await listenTo(shop.server, { port: Number(new URL(shop.url).port) });
  await see('users/bob');
  expect(await page.locator('[role=alert]').textContent()).toBe('');
});

test('a paused page asks nothing until it is resumed', async () => {
  const shop = await openShop();
  await page.clock.install();
  await page.goto(shop.url);
  await see('No documents yet');
  await page.getByRole('button', { name: 'Live' }).click();
  await page.waitForLoadState('networkidle');
  requested = [];
  await page.clock.runFor(30_000);
  await shop.put('users/ann');
  expect(requested).toEqual([]);
  await page.getByRole('button', { name: 'Live' }).click();
  await see('users/ann');
});
