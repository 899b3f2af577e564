import base from '../../jest.config.js';
import packed from '../package/jest.config.js';

const { testTimeout, ...fromTarball } = packed;
const here = { rootDir: `${import.meta.dirname}/../..`, roots: ['<rootDir>/test/browser'] };

// Two projects, so that the package is only packed when a test needs it.
export default {
  testTimeout,
  projects: [
    { ...base, ...here, testTimeout: undefined, testPathIgnorePatterns: ['\\.packed\\.test\\.ts$'] },
    { ...fromTarball, ...here, testMatch: ['**/*.packed.test.ts'] },
  ],
};
