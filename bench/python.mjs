// The Python peers: installed into bench/.venv on first use, and kept running so that imports are not timed.
import { execFileSync, spawn } from 'node:child_process';
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { createInterface } from 'node:readline';
import { fileURLToPath } from 'node:url';

const here = (path) => fileURLToPath(new URL(path, import.meta.url));
const isWindows = process.platform === 'win32';
const PYTHON = here(isWindows ? '.venv/Scripts/python.exe' : '.venv/bin/python');

function install() {
  const [wanted, stamp] = [readFileSync(here('requirements.txt'), 'utf8'), here('.venv/installed.txt')];
  if (existsSync(stamp) && readFileSync(stamp, 'utf8') === wanted) return;
  console.error('Installing the Python peers into bench/.venv…');
  try {
    execFileSync(isWindows ? 'python' : 'python3', ['-m', 'venv', here('.venv')], { stdio: 'inherit' });
    execFileSync(PYTHON, ['-m', 'pip', 'install', '-q', '-r', here('requirements.txt')], {
      stdio: 'inherit',
    });
  } catch (error) {
    throw new Error('The benchmark needs Python 3.11 or later, with venv and access to PyPI.', {
      cause: error,
    });
  }
  writeFileSync(stamp, wanted);
}

let server;

/** Runs a task of peers.py, and resolves to `{ seconds, value }`. */
export async function python(task, args = {}) {
  if (!server) {
    install();
    // Settings that pin OpenBLAS to an older processor would be unfair to NumPy.
    const env = Object.fromEntries(
      Object.entries(process.env).filter(([name]) => !name.startsWith('OPENBLAS_')),
    );
    const child = spawn(PYTHON, [here('peers.py')], { stdio: ['pipe', 'pipe', 'inherit'], env });
    server = { child, replies: createInterface({ input: child.stdout })[Symbol.asyncIterator]() };
  }
  server.child.stdin.write(`${JSON.stringify({ task, args })}\n`);
  const { value: line } = await server.replies.next();
  if (line === undefined) throw new Error(`The Python peer failed on ${task}.`);
  return JSON.parse(line);
}

export function stopPython() {
  server?.child.stdin.end();
}
