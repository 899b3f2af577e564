import { formatWithOptions } from 'node:util';
import * as mocks from 'ravenkit/mocks';
import ts from 'typescript';
import { placeOf, type Block } from './blocks.js';

const AsyncFunction = (async () => {}).constructor as FunctionConstructor;

export const isScript = ({ language }: Block) => language === 'ts' || language === 'js';
export const isJestTest = ({ code }: Block) => /^\s*(test|it)(\.\w+)?\(/m.test(code) && !code.includes("'vitest'");

/** Such a block could reach a server that it did not start. */
export const namesAnAddress = ({ code }: Block) => /\w:\/\/|localhost|\d+(\.\d+){3}|process\.env/.test(code);

/** What the block says that it prints, as in `console.log(1 + 1); // => 2`. */
export function claimsOf({ code }: Block): string[] {
  return [...code.matchAll(/\/\/ => ?(.*)$/gm)].map(([, text]) => text);
}

/** Maps each printed timeline to the nearest block above it that calls `explore`, if its page has one. */
export function timelinesOf(blocks: Block[]): Map<Block, Block | undefined> {
  const programAbove = ({ file, line }: Block) =>
    blocks.findLast((block) => block.file === file && block.line < line && /\bexplore\(/.test(block.code));
  const timelines = blocks.filter((block) => !isScript(block) && /^\s*replay: /m.test(block.code));
  return new Map(timelines.map((timeline) => [timeline, programAbove(timeline)]));
}

/** One run of a block, and what came of it. */
export class Run {
  private readonly printed: string[] = [];
  private readonly races: Error[] = [];

  constructor(
    private readonly block: Block,
    private readonly timeline?: Block,
  ) {
    if (namesAnAddress(block)) {
      throw new Error(
        `${placeOf(block)} names an address, so it cannot be run. Use createRavenServer, or claim nothing.`,
      );
    }
  }

  /** Runs a script to its end, and checks what it claims. */
  async script(): Promise<void> {
    await this.allowingItsRace(() => this.evaluate({}));
    this.checkClaims();
  }

  /** Hands the block's tests to Jest. Call it inside a `describe`. */
  registerTests(): void {
    const wrapped = (title: string, body: () => unknown, timeout?: number) =>
      test(title, () => this.allowingItsRace(body), timeout);
    const register = Object.assign(wrapped, test);
    const evaluated = this.evaluate({ test: register, it: register });
    // The test below reports a failure.
    evaluated.catch(() => {});
    test('loads, and prints what it claims', () => evaluated.then(() => this.checkClaims()));
  }

  /** A block that shows a race being found may end with it. */
  private async allowingItsRace(work: () => unknown): Promise<void> {
    try {
      await work();
    } catch (error) {
      if (!this.timeline || !this.races.includes(error)) throw error;
    }
  }

  private checkClaims(): void {
    expect(this.printed).toEqual(claimsOf(this.block));
    if (!this.timeline) return;
    const shown = this.timeline.code.trimEnd().replace(/^RaceFoundError: /, '');
    expect(this.races.map(({ message }) => message).join('\n\n')).toBe(shown);
  }

  private evaluate(testFunctions: object): Promise<void> {
    const explore = (options) =>
      mocks.explore(options).catch((error) => {
        this.races.push(error);
        throw error;
      });
    const modules = {
      'ravenkit/mocks': { ...mocks, explore },
      '@jest/globals': { describe, expect, beforeAll, beforeEach, afterEach, afterAll, jest, ...testFunctions },
    };
    const log = (...parts: unknown[]) => this.printed.push(formatWithOptions({ breakLength: Infinity }, ...parts));
    const scope = {
      ...testFunctions,
      jest,
      exports: {},
      require: (name: string) => modules[name] ?? jest.requireActual(name),
      console: { ...console, log },
    };
    const script = ts.transpile(this.block.code, {
      target: ts.ScriptTarget.ES2022,
      module: ts.ModuleKind.CommonJS,
      experimentalDecorators: true,
    });
    return new AsyncFunction(...Object.keys(scope), `'use strict'; {${script}\n}`)(...Object.values(scope));
  }
}
