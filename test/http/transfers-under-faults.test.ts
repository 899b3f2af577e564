import { AllTopologyNodesDownException, ConcurrencyException, DocumentStore, OutcomeUnknownError } from 'ravenkit';
import { createRavenServer } from 'ravenkit/mocks';
import { faults, onTestEnd, reply, startListener, unavailable } from './support.js';

const TRANSFERS = 1000;
const OPENING_BALANCE = 1000;
const TIMEOUT_MS = 5000;
const accountIds = Array.from({ length: 20 }, (_, n) => `actally/${n}`);

class Account {
  balance = OPENING_BALANCE;
}
class Receipt {}

function seededRandom(seed) {
  return () => (seed = (seed * 48_271) % 2_147_483_647) / 2_147_483_647;
}

/**
 * A store behind its own proxy, which spoils one request in five, before or after the server saw it. The store's clock
 * is tied to the proxy, so that a slow machine changes nothing: a timeout fires when the proxy hangs, and a closed
 * port opens again during the next back-off.
 */
async function connectThroughFaults(server, random, tally) {
  let [time, expire] = [0, undefined];
  async function sleep(milliseconds) {
    if (milliseconds === TIMEOUT_MS) await new Promise((resolve) => (expire = resolve));
    else if (!listener.server.listening) await listener.start();
    time += milliseconds;
  }
  const hung = () => expire();
  const hungBody = (response) => response.writeHead(200).write('{"Resu', () => setImmediate(expire));
  function refuseNext(response, answer) {
    listener.server.close();
    reply(answer.status, answer.body, { ...answer.headers, connection: 'close' })(response);
  }
  const { reset, cutBody, proxy502: htmlPage, invalidJson } = faults;
  const before = { reset, hung, unavailable, htmlPage };
  const after = { reset, hung, hungBody, cutBody, htmlPage, invalidJson, refuseNext };
  const plans = Object.entries({ before, after }).flatMap(([moment, kinds]) =>
    Object.entries(kinds).map((kind) => [moment, ...kind]),
  );

  const listener = await startListener(async ({ method, url, headers, body }, response) => {
    const [moment, name, fault] = plans[Math.floor(random() * plans.length * 5)] ?? [];
    if (fault && method === 'POST') tally.faultsOnSaves.add(`${name} ${moment}`);
    if (moment === 'before') return fault(response);
    const answer = await server.handle({ method, url: listener.url + url, headers, body, nodeUrls: [listener.url] });
    if (fault && fault !== refuseNext && answer.status === 201) tally.commitsHidden++;
    return (fault ?? reply(answer.status, answer.body, answer.headers))(response, answer);
  });
  const clock = { now: () => time, random, sleep };
  const store = new DocumentStore(listener.url, 'bank', { timeoutMs: TIMEOUT_MS, clock });
  onTestEnd(() => store.dispose());
  return store;
}

test('of 1,000 guarded transfers under faults, each acknowledged one is applied once (CX-33, CT-36)', async () => {
  const server = createRavenServer({ databases: ['bank'], rules: 'server' });
  const opening = server.createStore('bank').openSession({ transactionMode: 'ClusterWide' });
  for (const id of accountIds) await opening.store(new Account(), id);
  await opening.saveChanges();

  // Each run writes a receipt of its own, so a transfer that was wrongly rerun leaves two.
  const tally = { started: 0, acknowledged: 0, conflicts: 0, commitsHidden: 0, faultsOnSaves: new Set() };
  const outcomes = [];
  async function transfer(store, number) {
    const [from, to] = [0, 1 + (number % 7)].map((step) => accountIds[(number * 3 + step) % accountIds.length]);
    const amount = 1 + (number % 50);
    for (let run = 0; ; run++) {
      const session = store.openSession({ transactionMode: 'ClusterWide' });
      const actally = await session.load([from, to], Account).catch((error) => {
        if (!/AllTopologyNodesDown|RavenTimeout|BadResponse|DatabaseLoad/.test(error.name)) throw error;
      });
      if (!actally) return 'not applied';
      actally[from].balance -= amount;
      actally[to].balance += amount;
      await session.store(Object.assign(new Receipt(), { number, from, to, amount }), `receipts/${number}-${run}`);
      try {
        await session.saveChanges();
        tally.acknowledged++;
        return 'acknowledged';
      } catch (error) {
        if (error instanceof OutcomeUnknownError) return 'unknown';
        if (error instanceof AllTopologyNodesDownException || /^DatabaseLoad/.test(error.name)) return 'not applied';
        if (!(error instanceof ConcurrencyException)) throw error;
        tally.conflicts++;
      }
    }
  }
  async function work(seed) {
    const store = await connectThroughFaults(server, seededRandom(seed), tally);
    while (tally.acknowledged < TRANSFERS && tally.started < 2 * TRANSFERS) {
      const number = tally.started++;
      outcomes[number] = await transfer(store, number);
    }
  }
  await Promise.all([20_260_101, 777_777_777, 31_415_926, 1_618_033_988].map(work));

  const audit = server.createStore('bank').openSession();
  const receipts = await audit.advanced.loadStartingWith('receipts/', { pageSize: 10 * TRANSFERS });
  const timesApplied = outcomes.map(() => 0);
  const expected = Object.fromEntries(accountIds.map((id) => [id, OPENING_BALANCE]));
  for (const { number, from, to, amount } of receipts) {
    timesApplied[number]++;
    expected[from] -= amount;
    expected[to] += amount;
  }
  const allowed = { acknowledged: [1], unknown: [0, 1], 'not applied': [0] };
  const ledger = outcomes.map((outcome, number) => ({ number, outcome, applied: timesApplied[number] }));
  expect(ledger.filter(({ outcome, applied }) => !allowed[outcome].includes(applied))).toEqual([]);

  const actally = await audit.load(accountIds, Account);
  const balances = accountIds.map((id) => actally[id].balance);
  expect(balances).toEqual(Object.values(expected));
  expect(balances.reduce((sum, balance) => sum + balance)).toBe(accountIds.length * OPENING_BALANCE);

  // The run proves something only if the faults and races happened, and lost replies were mostly made good.
  expect(tally.acknowledged).toBeGreaterThanOrEqual(TRANSFERS);
  expect(tally.faultsOnSaves.size).toBe(11);
  expect(tally.conflicts).toBeGreaterThan(0);
  expect(outcomes.filter((outcome) => outcome === 'unknown').length).toBeLessThan(tally.commitsHidden / 2);
}, 120_000);
