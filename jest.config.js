const swc = {
  jsc: {
    target: 'es2022',
    parser: { syntax: 'typescript', decorators: true },
    transform: { legacyDecorator: true },
    experimental: { keepImportAttributes: true },
  },
};

export default {
  roots: ['<rootDir>/test'],
  testMatch: ['**/*.test.ts'],
  // These run under `npm run test:package` and `npm run test:browser`.
  testPathIgnorePatterns: ['<rootDir>/test/package/', '<rootDir>/test/browser/'],
  testTimeout: 30_000,
  transform: { '\\.(ts|mjs|js)$': ['@swc/jest', swc] },
  // msw 2 depends on packages that ship as ES modules only.
  transformIgnorePatterns: ['/dist/cjs/', '/node_modules/(?!(.*/)?(until-async|rettime|@open-draft)/)'],
  moduleNameMapper: {
    '^ravenkit$': '<rootDir>/src/index.ts',
    '^ravenkit/mocks$': '<rootDir>/mocks/index.ts',
    '^ravenkit/mocks/(msw|node)$': '<rootDir>/mocks/$1.ts',
    '^(\\.{1,2}/.*)\\.js$': '$1',
  },
};
