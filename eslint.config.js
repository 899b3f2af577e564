import js from '@eslint/js';
import { defineConfig } from 'eslint/config';
import globals from 'globals';
import tseslint from 'typescript-eslint';
import imports from './scripts/eslint-imports.js';

// Lowest first. A file may import from its own layer and from those before it. The longest matching path counts.
const CLIENT_LAYERS = [
  ['src/wire'],
  ['src/errors', 'src/clock'],
  ['src/arguments'],
  ['src/http'],
  ['src/mapping'],
  ['src/query'],
  ['src/operations'],
  ['src/session'],
  ['src/concurrency'],
  ['src/store'],
  ['src/index', 'src/official-names'],
];
const PROTOCOL_LAYERS = [['src/wire'], ['mocks/engine'], ['mocks/rql'], ['mocks/plain-http'], ['mocks/routes']];
const SERVER_LAYERS = [
  ...PROTOCOL_LAYERS,
  ['src/index'],
  ['mocks/transports'],
  ['mocks/check-option'],
  ['mocks/data'],
  ['mocks/server'],
  ['mocks/explore'],
  ['mocks/index'],
];
const NODE_LAYERS = [
  ...SERVER_LAYERS,
  ['mocks/inspector'],
  ['mocks/listener'],
  ['mocks/files'],
  ['mocks/node'],
  ['mocks/cli'],
];

const layered = (files, layers, packages) => ({ files, rules: { 'imports/layers': ['error', { layers, packages }] } });

export default defineConfig(
  { ignores: ['**/dist/', 'site/', 'build/', 'coverage/'] },
  js.configs.recommended,
  tseslint.configs.recommended,
  {
    languageOptions: { globals: globals.node },
    rules: {
      eqeqeq: 'error',
      'no-eval': 'error',
      'no-new-func': 'error',
      '@typescript-eslint/no-unused-vars': ['error', { ignoreRestSiblings: true }],
    },
  },
  {
    files: ['{src,mocks,examples,bench}/**/*.ts'],
    extends: [tseslint.configs.recommendedTypeChecked],
    languageOptions: { parserOptions: { projectService: true, tsconfigRootDir: import.meta.dirname } },
    rules: {
      '@typescript-eslint/consistent-type-imports': ['error', { fixStyle: 'inline-type-imports' }],
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
      '@typescript-eslint/no-unused-vars': ['error', { ignoreRestSiblings: true }],
    },
  },
  { files: ['{src,mocks}/**/*.ts'], plugins: { imports }, rules: { 'imports/no-cycle': 'error' } },
  layered(['src/**/*.ts'], CLIENT_LAYERS, ['axios', 'class-transformer', 'reflect-metadata']),
  layered(['mocks/**/*.ts'], SERVER_LAYERS, []),
  layered(['mocks/msw.ts'], [...SERVER_LAYERS, ['mocks/msw']], ['msw']),
  layered(['mocks/{inspector,listener,files,cli}/**/*.ts', 'mocks/node.ts'], NODE_LAYERS, ['node:']),
  layered(['mocks/inspector/page/**/*.ts'], [['src/wire'], ['mocks/inspector/replies'], ['mocks/inspector/page']], []),
  { files: ['test/**'], languageOptions: { globals: globals.jest } },
);
