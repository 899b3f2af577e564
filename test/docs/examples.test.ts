import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { allBlocks, blocksOf, placeOf, ROOT, type Block } from './harness/blocks.js';
import { claimsOf, isJestTest, isScript, namesAnAddress, Run, timelinesOf } from './harness/run.js';
import { compileErrors } from './harness/type-check.js';

const LANGUAGES = ['ts', 'js', 'json', 'sh', 'console', 'sql', 'text', 'diff'];
const FENCE = '```';

const blocks = allBlocks();
const scripts = blocks.filter(isScript);
const timelines = timelinesOf(blocks);

const cases = (some: Block[]) => some.map((block) => [placeOf(block), block] as const);
const timelineOf = (program: Block) => [...timelines].find(([, above]) => above === program)?.[0];
/** The package tests save these as files of a project, and run them there. */
const isSetUpFile = ({ file, code }: Block) => file === 'docs/testing.md' && /^\/\/ [\w./-]+\n/.test(code);

describe('the examples in the README, the manual and the comments', () => {
  test('are all found', () => {
    const folders = new Set(scripts.map(({ file }) => file.split('/')[0]));
    expect([...folders]).toEqual(expect.arrayContaining(['docs', 'src', 'mocks']));
  });

  test('each name a known language, so that none escapes these checks', () => {
    expect(blocks.filter(({ language }) => !LANGUAGES.includes(language)).map((block) => placeOf(block))).toEqual([]);
  });

  const toRun = scripts.filter((block) => !isSetUpFile(block));

  test.each(cases(toRun.filter((block) => !isJestTest(block) && (claimsOf(block).length || timelineOf(block)))))(
    '%s prints what it claims',
    (_, block) => new Run(block, timelineOf(block)).script(),
  );

  for (const [place, block] of cases(toRun.filter((block) => isJestTest(block) && !namesAnAddress(block)))) {
    describe(`${place}, as a Jest test`, () => new Run(block, timelineOf(block)).registerTests());
  }

  test('show a timeline only below the program that prints it', () => {
    expect(timelines.size).toBeGreaterThan(0);
    expect([...timelines].filter(([, program]) => !program).map(([timeline]) => placeOf(timeline))).toEqual([]);
  });

  test('that are files of a testing set-up are in sections that the package tests follow', () => {
    const read = (file: string) => readFileSync(join(ROOT, file), 'utf8');
    const tests = readdirSync(join(ROOT, 'test/package')).filter((name) => name.endsWith('.test.ts'));
    const source = tests.map((name) => read(`test/package/${name}`)).join('');
    const followed = [...source.matchAll(/followManual\(project, '(.+?)'\)/g)].map(([, heading]) => heading);
    const lines = read('docs/testing.md').split('\n');
    const headingAbove = ({ line }: Block) => lines.slice(0, line).findLast((text) => /^#+ /.test(text));
    const sections = scripts.filter(isSetUpFile).map((block) => headingAbove(block).replace(/^#+ /, ''));
    expect(new Set(sections)).toEqual(new Set(followed));
  });
});

describe('compiled in one strict program', () => {
  const faulty = [
    ...blocksOf(
      'page.md',
      `# Title\n\n${FENCE}ts\nimport { DocumentStore } from 'ravenkit';\nDocumentStore.nope;\n${FENCE}`,
    ),
    ...blocksOf('code.ts', `\n  /**\n   * @example\n   * ${FENCE}ts\n   * (x) => x;\n   * ${FENCE}\n   */`),
    ...blocksOf('script.md', `- A list\n\n  ${FENCE}js\n  const = 1;\n  ${FENCE}`),
  ];
  let errors: Map<Block, string[]>;

  beforeAll(() => void (errors = compileErrors([...scripts, ...faulty])), 180_000);

  test('no example has an error', () => {
    expect(scripts.flatMap((block) => errors.get(block))).toEqual([]);
  });

  test('a faulty one is reported at its file and line', () => {
    expect(faulty.map((block) => errors.get(block)[0])).toEqual([
      "page.md:5: Property 'nope' does not exist on type 'typeof DocumentStore'.",
      "code.ts:5: Parameter 'x' implicitly has an 'any' type.",
      'script.md:4: Variable declaration expected.',
    ]);
  });
});
