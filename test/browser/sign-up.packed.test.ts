import { cpSync } from 'node:fs';
import { join } from 'node:path';
import type { Browser, Locator, Page } from 'playwright-core';
import { Project } from '../package/harness/project.js';
import { checkout, STACKS } from '../package/harness/versions.js';
import { launchChromium } from './chromium.js';

let browser: Browser;
let page: Page;

beforeAll(async () => {
  browser = await launchChromium();
});
afterAll(() => browser?.close());

async function submit(form: Locator, button: string, values: Record<string, string> = {}) {
  for (const [label, value] of Object.entries(values)) await form.getByLabel(label).fill(value);
  await form.getByRole('button', { name: button }).click();
  return form.locator('output:not(:empty)').textContent();
}

const signUp = (values: Record<string, string>) =>
  submit(page.getByRole('form', { name: 'Sign up' }), 'Sign up', values);
const members = () => page.getByRole('listitem').locator('div').allInnerTexts();

async function openEditor() {
  const editors = page.getByRole('form', { name: 'Edit member' });
  const editor = editors.nth(await editors.count());
  await page.getByRole('button', { name: 'Edit' }).click();
  await editor.waitFor();
  return editor;
}

describe.each(STACKS)('the sign-up page with msw $msw', (stack) => {
  let project: Project;

  beforeAll(async () => {
    project = await Project.create({ stack, install: ['msw', 'vite'] });
    cpSync(join(checkout, 'examples/sign-up'), project.folder, { recursive: true });
    const { stderr } = await project.npx('vite', 'build');
    expect(stderr).not.toContain('externalized for browser compatibility');
  });

  describe.each(['preview', 'dev'])('under vite %s', (command) => {
    let vite: ReturnType<Project['start']>;
    let url: string;
    let errors: Error[];
    let saves: string[];

    beforeAll(async () => {
      vite = project.start('npx', '--no', '--', 'vite', command, '--host', '127.0.0.1', '--port', '0');
      [url] = await vite.printed(/http:\/\/127\.0\.0\.1:\d+\//);
    });
    afterAll(() => vite?.stop());

    beforeEach(async () => {
      [errors, saves] = [[], []];
      page = await browser.newPage();
      page.on('pageerror', (error) => errors.push(error));
      page.on('response', (response) => {
        if (!response.url().includes('/bulk_docs')) return;
        saves.push(`${response.status()} from ${response.fromServiceWorker() ? 'the worker' : 'the network'}`);
      });
      await page.goto(url);
    });
    afterEach(async () => {
      await page.close();
      expect(errors).toEqual([]);
    });

    test('refuses a second sign-up with the same email', async () => {
      expect(await signUp({ Name: 'Ann', Email: 'ann@example.test' })).toBe('Welcome, Ann.');
      expect(await signUp({ Name: '<b>Bob</b>', Email: 'ANN@example.test' })).toBe(
        'ANN@example.test is already signed up.',
      );
      expect(await members()).toEqual(['Ann\nann@example.test']);

      expect(await signUp({ Email: 'bob@example.test' })).toBe('Welcome, <b>Bob</b>.');
      expect(await members()).toEqual(['<b>Bob</b>\nbob@example.test', 'Ann\nann@example.test']);
    });

    test('shows an edit conflict, and a retry keeps both changes', async () => {
      await signUp({ Name: 'Ann', Email: 'ann@example.test', City: 'Leeds' });
      const [first, second] = [await openEditor(), await openEditor()];

      expect(await submit(first, 'Save', { City: 'York' })).toBe('Saved.');
      expect(await submit(second, 'Save', { Name: 'Ann Lee' })).toMatch(/^Not saved: .* to Ann, York\./);
      expect(await members()).toEqual(['Ann\nann@example.test · York']);

      expect(await submit(second, 'Retry')).toBe('Saved.');
      expect(await members()).toEqual(['Ann Lee\nann@example.test · York']);
      expect(saves).toEqual([201, 201, 409, 201].map((status) => `${status} from the worker`));
    });
  });
});
