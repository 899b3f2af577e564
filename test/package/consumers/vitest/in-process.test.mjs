import * as ravenkit from 'ravenkit';
import * as mocks from 'ravenkit/mocks';
import { beforeEach, expect, test, vi } from 'vitest';
import suite from './in-process.cjs';

beforeEach(() => void vi.useFakeTimers());

suite({ test, expect, ravenkit, mocks });
