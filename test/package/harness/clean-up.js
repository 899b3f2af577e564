import { rmSync } from 'node:fs';
import { dirname } from 'node:path';

export default function cleanUp() {
  rmSync(dirname(process.env.RAVENKIT_TARBALL), { recursive: true, force: true });
}
