import { FAULTS, type Fault } from './options.js';
import type { Step } from './schedule.js';

const VERSION = 1;

/** The version, then the id of each move, such as `v1:ann.1,bob.1,ann.2,bob.2`. */
export function formatToken(steps: readonly Step[]): string {
  return `v${VERSION}:${steps.map(({ move }) => move.id).join(',')}`;
}

export function parseToken(token: string): { ids: string[]; faults: Fault[] } {
  const [, version, list = ''] = /^v(\d+):(\S*)$/.exec(token.trim()) ?? [];
  if (version === undefined) {
    throw new TypeError(`${JSON.stringify(token)} is not a replay token. Copy all of it from the error's last line.`);
  }
  if (Number(version) !== VERSION) {
    throw new TypeError(
      `This replay token has version ${version}, and this ravenkit reads ${VERSION}. Upgrade ravenkit.`,
    );
  }
  const ids = list === '' ? [] : list.split(',');
  return { ids, faults: FAULTS.filter((fault) => ids.some((id) => id === fault || id.endsWith(`!${fault}`))) };
}
