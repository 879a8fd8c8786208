// Finds NVIDIA's compiler and headers, which .ci/run installs from requirements.txt.
import { createHash } from 'node:crypto';
import { existsSync, readFileSync } from 'node:fs';
import { homedir } from 'node:os';
import { join } from 'node:path';
import { missing } from '../../support/tools.js';

const PINS = readFileSync(new URL('requirements.txt', import.meta.url));
const FOLDER = join(
  process.env.XDG_CACHE_HOME || join(homedir(), '.cache'),
  `ulam/nvidia-${createHash('sha256').update(PINS).digest('hex').slice(0, 12)}`,
);

function needNvidiaFile(context, path) {
  if (process.platform !== 'linux') missing(context, 'the tests of CUDA need Linux');
  const found = join(FOLDER, 'nvidia/cu13', path);
  const install = `pip install --no-deps --target ${FOLDER} -r test/backends/cuda/requirements.txt`;
  return existsSync(found) ? found : missing(context, `NVIDIA's files are not installed; run "${install}"`);
}

/** The one folder that holds cuda.h, nvrtc.h, cuRAND's headers and all that they include. */
export const nvidiaInclude = (context) => needNvidiaFile(context, 'include');

export const realNvrtc = (context) => needNvidiaFile(context, 'lib/libnvrtc.so.13');
