import { createRavenServer } from 'ravenkit/mocks';
import { sender } from './wire.js';

const DAY = 86_400_000;

async function withExpiringItem(options, lifetime) {
  const server = createRavenServer({ databases: ['shop'], ...options });
  const expires = new Date(server.clock.now() + lifetime).toISOString();
  await sender(server)('PUT', '/cmpxchg?key=k&index=0', { Object: 1, '@metadata': { '@expires': expires } });
  return { server, isThere: () => server.database().compareExchangeItem('k') !== null };
}

afterEach(() => jest.useRealTimers());

describe('a manual clock', () => {
  it('sweeps at whole periods, not at the moment of expiry (CX-38)', async () => {
    const { server, isThere } = await withExpiringItem({}, 61_000);
    server.clock.advance(119_999);
    expect(isThere()).toBe(true);
    server.clock.advance(1);
    expect(isThere()).toBe(false);
  });

  it('crosses years in one step', async () => {
    const { server, isThere } = await withExpiringItem({}, 3650 * DAY);
    server.clock.advance(3651 * DAY);
    expect(isThere()).toBe(false);
  });

  it('stands still while the system clock moves, and sets no timer', async () => {
    jest.useFakeTimers();
    const { isThere } = await withExpiringItem({}, 1000);
    expect(jest.getTimerCount()).toBe(0);
    jest.advanceTimersByTime(DAY);
    expect(isThere()).toBe(true);
  });

  it.each([-1, NaN, '5'])('refuses to advance by %p', (milliseconds) => {
    expect(() => createRavenServer().clock.advance(milliseconds)).toThrow("'milliseconds' must be zero or more");
  });
});

describe('a real clock', () => {
  it('follows the system clock without a timer', async () => {
    jest.useFakeTimers();
    const { server, isThere } = await withExpiringItem({ clock: 'real' }, 1000);
    expect([isThere(), jest.getTimerCount()]).toEqual([true, 0]);
    jest.advanceTimersByTime(60_000);
    expect((await sender(server)('GET', '/cmpxchg?key=k')).status).toBe(404);
  });
});
