import { createRavenServer } from 'ravenkit/mocks';
import { networkFetch, TRANSPORTS, type Transport, type TransportName } from './transports.js';
import { inWorld, type Rules, type World } from './world.js';

/** Where a test applies. It is not registered anywhere else. */
export interface Needs {
  /** The outcome holds under this rule set only. */
  rules?: Rules;
  /** The test controls or inspects the reference server, or needs it to be otherwise idle. */
  reference?: boolean;
  /** Options for `createRavenServer`. They imply `reference`. */
  server?: Parameters<typeof createRavenServer>[0];
  transport?: TransportName;
  /** Words of the one warning that the reference server must print. */
  warning?: string;
  /** The other client lacks the feature. For a feature that it gets wrong, use `perClient` instead. */
  client?: 'ravenkit' | 'official';
}

type Body<W> = (world: W) => Promise<void>;

export interface Register<W = World> {
  (title: string, body: Body<W>): void;
  (title: string, needs: Needs, body: Body<W>): void;
}

/** Registers the tests of one subject. It is called once for each target. */
export type Topic<W = World> = (it: Register<W>) => void;

interface Suite<W> {
  topics: Record<string, Topic<W>>;
  client?: Needs['client'];
  extend(world: World): W;
}

interface Target {
  rules: Rules;
  applies(needs: Needs): boolean;
  run(needs: Needs, body: Body<World>): Promise<void>;
}

/** Runs the topics against the server at `RAVENDB_URL`, or else against the reference server over each transport. */
export function describeContract<W>(suite: Suite<W>): void {
  const url = process.env.RAVENDB_URL?.replace(/\/+$/, '');
  if (url) {
    describe(`against ${url}`, () => describeTopics(suite, outsideTarget(url)));
    return;
  }
  for (const transport of TRANSPORTS) {
    describe(transport.name, () => {
      transport.prepare?.();
      for (const rules of ['server', 'documented'] as const) {
        describe(`'${rules}' rules`, () => describeTopics(suite, referenceTarget(transport, rules)));
      }
    });
  }
}

function describeTopics<W>({ topics, client, extend }: Suite<W>, target: Target): void {
  const register = (title: string, ...rest: [Body<W>] | [Needs, Body<W>]) => {
    const [needs, body] = rest.length === 1 ? [{} as Needs, rest[0]] : rest;
    if (!allows(needs.client, client) || !allows(needs.rules, target.rules) || !target.applies(needs)) return;
    test(title, () => target.run(needs, (world) => body(extend(world))));
  };
  for (const [name, topic] of Object.entries(topics)) describe(name, () => topic(register));
}

function outsideTarget(url: string): Target {
  const connection = { transport: 'socket', url, fetch: networkFetch } as const;
  return {
    rules: 'server',
    applies: (needs) => !needs.reference && !needs.server && allows(needs.transport, 'socket'),
    run: (_, body) => inWorld({ rules: 'server', connection, reference: null }, body),
  };
}

function referenceTarget(transport: Transport, rules: Rules): Target {
  // That the rule sets agree on all else does not depend on the transport, so only the fastest one shows it.
  const runsEverything = rules === 'server' || transport.name === 'in process';
  return {
    rules,
    applies: (needs) => allows(needs.transport, transport.name) && (runsEverything || needs.rules === rules),
    async run(needs, body) {
      const reference = createRavenServer({ ...needs.server, rules });
      await inWorld({ rules, reference, connection: await transport.connect(reference) }, async (world) => {
        await body(world);
        if (needs.rules === 'documented') return;
        expect(reference.divergences).toHaveLength(0);
        expect(world.warnings).toEqual(needs.warning ? [expect.stringContaining(needs.warning)] : []);
      });
    },
  };
}

function allows<T>(needed: T | undefined, actual: T): boolean {
  return needed === undefined || needed === actual;
}
