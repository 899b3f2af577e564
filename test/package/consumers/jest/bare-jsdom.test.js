test('plain jsdom lacks what the in-process path does without', () => {
  const names = ['fetch', 'Request', 'Response', 'TextEncoder', 'structuredClone', 'setImmediate'];
  expect(names.filter((name) => name in globalThis)).toEqual([]);
});
