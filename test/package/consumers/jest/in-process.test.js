beforeEach(() => jest.useFakeTimers());

require('./in-process.cjs')({ test, expect, ravenkit: require('ravenkit'), mocks: require('ravenkit/mocks') });
