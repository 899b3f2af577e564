import { DeleteCompareExchangeValueOperation, MappingError, PutCompareExchangeValueOperation } from 'ravenkit';
import { setUp } from './support.js';

class Claim {
  owner: string;
  constructor({ owner }) {
    this.owner = owner;
  }
}

test('a compare-exchange write that was made is reported, even if its value does not fit its class', async () => {
  const { operations } = setUp().store;
  const put = new PutCompareExchangeValueOperation('claims/1', new Claim({ owner: 'ann' }), 0);
  const result = await operations.send(put);
  expect(result).toMatchObject({ successful: true, value: { owner: 'ann' } });
  await expect(operations.send(put)).rejects.toThrow(MappingError);

  const removed = await operations.send(new DeleteCompareExchangeValueOperation('claims/1', result.index, Claim));
  expect(removed).toMatchObject({ successful: true, value: { owner: 'ann' } });
});
