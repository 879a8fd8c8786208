// The Python peers: installed into bench/.venv on first use, and kept running so that imports are not timed.
import { execFileSync, spawn } from 'node:child_process';
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { createInterface } from 'node:readline';
import { fileURLToPath } from 'node:url';

const here = (path) => fileURLToPath(new URL(path, import.meta.url));
const isWindows = process.platform === 'win32';

const GENERAL = { script: 'peers.py', venv: '.venv', requirements: 'requirements.txt', flags: [] };
/** It has an environment of its own, with the versions that the tests pin. */
export const MLMC = {
  script: 'mlmc_peer.py',
  venv: '.venv/mlmc',
  requirements: '../test/store/requirements.txt',
  flags: ['--no-deps'],
};

const pythonOf = ({ venv }) => here(`${venv}/${isWindows ? 'Scripts/python.exe' : 'bin/python'}`);

function install(peer) {
  const { venv, requirements, flags } = peer;
  const [wanted, stamp] = [readFileSync(here(requirements), 'utf8'), here(`${venv}/installed.txt`)];
  if (existsSync(stamp) && readFileSync(stamp, 'utf8') === wanted) return;
  console.error(`Installing the Python peers into bench/${venv}…`);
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
export async function python(task, args = {}, peer = GENERAL) {
  if (!servers.has(peer)) {
    install(peer);
    // Settings that pin OpenBLAS to an older processor would be unfair to NumPy.
    const env = Object.fromEntries(
      Object.entries(process.env).filter(([name]) => !name.startsWith('OPENBLAS_')),
    );
    const child = spawn(pythonOf(peer), [here(peer.script)], { stdio: ['pipe', 'pipe', 'inherit'], env });
    servers.set(peer, { child, replies: createInterface({ input: child.stdout })[Symbol.asyncIterator]() });
  }
  const server = servers.get(peer);
  server.child.stdin.write(`${JSON.stringify({ task, args })}\n`);
  const { value: line } = await server.replies.next();
  if (line === undefined) throw new Error(`The Python peer failed on ${task}.`);
  return JSON.parse(line);
}

export function stopPython() {
  for (const { child } of servers.values()) child.stdin.end();
}
