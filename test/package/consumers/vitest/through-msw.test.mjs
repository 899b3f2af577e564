import * as msw from 'msw';
import { setupServer } from 'msw/node';
import * as ravenkit from 'ravenkit';
import * as mocks from 'ravenkit/mocks';
import { ravenHandlers } from 'ravenkit/mocks/msw';
import { expect, test } from 'vitest';
import suite from './through-msw.cjs';

suite({ test, expect, ravenkit, mocks, ravenHandlers, msw, setupServer });
