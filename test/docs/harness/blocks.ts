import { readdirSync, readFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import MarkdownIt from 'markdown-it';

export const ROOT = resolve(__dirname, '../../..');

/** A fenced code block of a page or a comment. */
export interface Block {
  file: string;
  /** The line of the file on which the code starts. */
  line: number;
  language: string;
  code: string;
}

const markdown = new MarkdownIt();

export function placeOf({ file, line }: Block, linesIn = 0) {
  return `${file}:${line + linesIn}`;
}

/** Every block of the README, the manual, the examples' pages and the doc comments. */
export function allBlocks(): Block[] {
  const under = (folder: string) => readdirSync(join(ROOT, folder), { recursive: true }).map((n) => `${folder}/${n}`);
  const files = ['README.md', ...['docs', 'examples', 'src', 'mocks'].flatMap(under)];
  return files
    .filter((file) => /\.(md|ts)$/.test(file) && !/node_modules|\.generated\./.test(file))
    .flatMap((file) => blocksOf(file, readFileSync(join(ROOT, file), 'utf8')));
}

export function blocksOf(file: string, text: string): Block[] {
  if (file.endsWith('.md')) return fences(file, text, 1);
  return [...text.matchAll(/^ *\/\*\*.*?\*\//gms)].flatMap(({ 0: comment, index }) =>
    fences(file, comment.replace(/^ *(\/\*\*|\*\/|\*) ?/gm, ''), text.slice(0, index).split('\n').length),
  );
}

function fences(file: string, text: string, firstLine: number): Block[] {
  return markdown
    .parse(text, {})
    .filter(({ type }) => type === 'fence')
    .map(({ map, info, content }) => ({ file, line: firstLine + map[0] + 1, language: info.trim(), code: content }));
}
