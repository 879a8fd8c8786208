// The Python peers. Each is a folder with a serve.py, and gets an environment of its own there on first use.
// They are kept running, so that imports are not timed.
import { execFileSync, spawn } from 'node:child_process';
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { talkTo } from '../talk.mjs';

const here = (path) => fileURLToPath(new URL(path, import.meta.url));
const isWindows = process.platform === 'win32';

const GENERAL = { folder: 'general' };
/** It uses the versions that the tests pin. */
export const MLMC = {
  folder: 'mlmc',
  requirements: '../../test/hpc/store/requirements.txt',
  flags: ['--no-deps'],
};

const pythonOf = ({ folder }) => here(`${folder}/.venv/${isWindows ? 'Scripts/python.exe' : 'bin/python'}`);

function install(peer) {
  const { folder, requirements = `${folder}/requirements.txt`, flags = [] } = peer;
  const venv = `${folder}/.venv`;
  const [wanted, stamp] = [readFileSync(here(requirements), 'utf8'), here(`${venv}/installed.txt`)];
  if (existsSync(stamp) && readFileSync(stamp, 'utf8') === wanted) return;
  console.error(`Installing the Python peers into bench/peers/${venv}…`);
  try {
    execFileSync(isWindows ? 'python' : 'python3', ['-m', 'venv', here(venv)], { stdio: 'inherit' });
    execFileSync(pythonOf(peer), ['-m', 'pip', 'install', '-q', ...flags, '-r', here(requirements)], {
      stdio: 'inherit',
    });
  } catch (error) {
    throw new Error('The benchmark needs Python 3.11 or later, with venv and access to PyPI.', {
      cause: error,
    });
  }
  writeFileSync(stamp, wanted);
}

const servers = new Map();

/** Runs a task of a peer's script, and resolves to `{ seconds, value }`. */
export function python(task, args = {}, peer = GENERAL) {
  const command = [here(`${peer.folder}/serve.py`), ...(peer.args ?? [])];
  const key = command.join();
  if (!servers.has(key)) {
    install(peer);
    // Settings that pin OpenBLAS to an older processor would be unfair to NumPy.
    const env = Object.fromEntries(
      Object.entries(process.env).filter(([name]) => !name.startsWith('OPENBLAS_')),
    );
    servers.set(key, talkTo(spawn(pythonOf(peer), command, { env }), 'The Python peer'));
  }
  return servers.get(key).ask({ task, args });
}

export async function stopPython() {
  const ending = [...servers.values()].map(({ end }) => end());
  servers.clear();
  await Promise.all(ending);
}
