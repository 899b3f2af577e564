import base from '../../jest.config.js';

export default {
  rootDir: '../..',
  roots: ['<rootDir>/test/package'],
  testMatch: base.testMatch,
  testPathIgnorePatterns: ['/consumers/'],
  testTimeout: 300_000,
  transform: base.transform,
  // No mapping for 'ravenkit': these tests know only what the tarball holds.
  moduleNameMapper: { '^(\\.{1,2}/.*)\\.js$': '$1' },
  globalSetup: '<rootDir>/test/package/harness/pack.js',
  globalTeardown: '<rootDir>/test/package/harness/clean-up.js',
};
