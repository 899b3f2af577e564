import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { ROOT } from './harness/blocks.js';

const PAGES = ['README.md', ...readdirSync(join(ROOT, 'docs')).map((name) => `docs/${name}`)];

/** TypeDoc checks the links between pages, but not those within one. */
function danglingAnchors(page: string) {
  const slug = (heading: string) =>
    heading
      .toLowerCase()
      .replace(/[^\w -]/g, '')
      .replaceAll(' ', '-');
  const anchors = [...page.matchAll(/^#+ (.+)/gm)].map(([, heading]) => slug(heading));
  return [...page.matchAll(/\]\(#(.*?)\)/g)].map(([, anchor]) => anchor).filter((anchor) => !anchors.includes(anchor));
}

test.each(PAGES.filter((file) => file.endsWith('.md')))('the links within %s lead to its headings', (file) => {
  expect(danglingAnchors(readFileSync(join(ROOT, file), 'utf8'))).toEqual([]);
});

test('a link to a heading that is not there is found', () => {
  expect(danglingAnchors("## The token's `format`\n[a](#the-tokens-format) [b](#gone)")).toEqual(['gone']);
});
