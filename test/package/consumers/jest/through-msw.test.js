require('./through-msw.cjs')({
  test,
  expect,
  ravenkit: require('ravenkit'),
  mocks: require('ravenkit/mocks'),
  ravenHandlers: require('ravenkit/mocks/msw').ravenHandlers,
  msw: require('msw'),
  setupServer: require('msw/node').setupServer,
});
