import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { DocumentStore as OfficialStore } from 'ravendb';
import { DocumentStore } from 'ravenkit';
import { changeOrdersByHand } from './floor.js';
import { figure, inTurns, printTable, verify, type Cost, type Plan } from './measure.js';
import { DECORATED, orderIds, PLAIN, UNDECORATED, type Model } from './orders.js';
import { changeOrders, createOrders, type AnyStore } from './stores.js';

const SMALL: Plan = { samples: 15, calls: 150 };
const LARGE: Plan = { samples: 9, calls: 5 };

const CASES: [title: string, model: Model, loaded: number, changed: number, plan: Plan][] = [
  ['1 document', PLAIN, 1, 1, SMALL],
  ['1,000 plain objects', PLAIN, 1000, 1000, LARGE],
  ['1,000 undecorated classes', UNDECORATED, 1000, 1000, LARGE],
  ['1,000 with `@Type`', DECORATED, 1000, 1000, LARGE],
  ['1,000 plain objects, one changed', PLAIN, 1000, 1, LARGE],
];

/** Both clients and the floor, against one server in another process. */
export async function compareClients(): Promise<void> {
  const serve = ['dist/esm/mocks/cli/main.js', 'serve', '--port', '0', '--database', 'bench'];
  const server = spawn(process.execPath, serve, { stdio: ['ignore', 'pipe', 'inherit'] });
  try {
    const [url = ''] = /http\S+/.exec(String(await once(server.stdout, 'data'))) ?? [];
    const rows: string[][] = [];
    for (const [place, [title, ...work]] of CASES.entries())
      rows.push([title, ...(await compare(url, `c${place}`, ...work))]);
    printTable(
      ['Load, change and save (CPU / wall, ms)', 'Official', 'ravenkit', 'Floor', 'Official CPU / ours'],
      rows,
    );
  } finally {
    server.kill();
  }
}

async function compare(
  url: string,
  name: string,
  model: Model,
  loaded: number,
  changed: number,
  plan: Plan,
): Promise<string[]> {
  const [official, ours] = [new OfficialStore(url, 'bench').initialize(), new DocumentStore(url, 'bench')];
  const prepare = async (store: AnyStore, prefix: string, kind: Model): Promise<string[]> => {
    const ids = orderIds(`${name}/${prefix}`, loaded);
    await createOrders(store, kind, ids);
    return ids;
  };
  const ids = {
    official: await prepare(official, 'official', model),
    ours: await prepare(ours, 'ravenkit', model),
    floor: await prepare(ours, 'by-hand', PLAIN),
  };
  const works = {
    official: () => changeOrders(official, model, ids.official, changed),
    ours: () => changeOrders(ours, model, ids.ours, changed),
    floor: () => changeOrdersByHand(`${url}/databases/bench`, ids.floor, changed),
  };
  const costs = await inTurns(works, plan);
  const saves = (plan.samples + Math.ceil(plan.samples / 3)) * plan.calls + 1;
  for (const [who, work] of Object.entries(works)) verify(`The number of saves by ${who}`, await work(), saves);
  official.dispose();
  await ours.dispose();

  const show = ({ cpuMs, wallMs }: Cost): string => `${figure(cpuMs)} / ${figure(wallMs)}`;
  return [show(costs.official), show(costs.ours), show(costs.floor), figure(costs.official.cpuMs / costs.ours.cpuMs)];
}
