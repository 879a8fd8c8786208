// What the CUDA addon and native kernels share: the user's cache, and running a compiler.
import { loadNodeModule } from '../support/runtime.js';

export async function cacheFolder(): Promise<string> {
  const { env, platform } = globalThis.process;
  const { isAbsolute, join } = await loadNodeModule('node:path');
  const chosen = [env.XDG_CACHE_HOME, platform === 'win32' ? env.LOCALAPPDATA : undefined];
  const cache =
    chosen.find((folder) => folder && isAbsolute(folder)) ??
    join((await loadNodeModule('node:os')).homedir(), '.cache');
  return join(cache, 'ulam');
}

export function openAddon<Exports>(path: string): Exports {
  const loaded = { exports: {} as Exports };
  // Bundlers would try to follow a `require`.
  globalThis.process.dlopen(loaded, path);
  return loaded.exports;
}

export const SCRATCH_PREFIX = 'building-';

export interface Build {
  /** The scratch folder is made in here, so that what is built can be renamed into place, which is atomic. */
  parent: string;
  program: string;
  /** Writes any sources into the scratch folder, and returns the program's arguments. */
  prepare(scratch: string): string[];
  publish(scratch: string): void;
  /** If true, the build does not keep the process alive, and ends with it. */
  isBackground?: boolean;
  signal?: AbortSignal;
}

/** How to end each build that is under way. One listener serves them all, since Node warns of many. */
const running = /* @__PURE__ */ new Set<() => void>();

function stopAll(): void {
  for (const stop of running) stop();
}

/** Rejects with the compiler's output as the message, or with the system's error. No shell is involved. */
export async function buildAddon({
  parent,
  program,
  prepare,
  publish,
  isBackground,
  signal,
}: Build): Promise<void> {
  const [fs, { join }, { spawn }] = await Promise.all([
    loadNodeModule('node:fs'),
    loadNodeModule('node:path'),
    loadNodeModule('node:child_process'),
  ]);
  const { process } = globalThis;
  signal?.throwIfAborted();
  const scratch = fs.mkdtempSync(join(parent, SCRATCH_PREFIX));
  // A compiler starts child processes, so a build that can be aborted gets its own process group, to be killed whole.
  // Other builds stay in our group, where Ctrl-C reaches them.
  const hasOwnGroup = signal !== undefined;
  let pid: number | undefined;
  function stop(): void {
    try {
      if (pid) process.kill(hasOwnGroup ? -pid : pid, 'SIGKILL');
    } catch {
      // It has just ended by itself.
    }
    fs.rmSync(scratch, { recursive: true, force: true, maxRetries: 3 });
  }
  if (running.size === 0) process.on('exit', stopAll);
  running.add(stop);
  signal?.addEventListener('abort', stop);
  try {
    const logPath = join(scratch, 'log.txt');
    const [args, log] = [prepare(scratch), fs.openSync(logPath, 'w')];
    const child = spawn(program, args, {
      cwd: scratch,
      env: { ...process.env, TMPDIR: scratch },
      stdio: ['ignore', log, log],
      detached: hasOwnGroup,
    });
    fs.closeSync(log);
    pid = child.pid;
    if (isBackground) child.unref();
    const [status, killer] = await new Promise<unknown[]>((resolve, reject) =>
      child.once('error', reject).once('exit', (...end) => resolve(end)),
    );
    pid = undefined;
    signal?.throwIfAborted();
    if (status !== 0)
      throw new Error(fs.readFileSync(logPath, 'utf8').trim() || `It ended with ${status ?? killer}.`);
    fs.rmSync(logPath);
    publish(scratch);
  } finally {
    running.delete(stop);
    if (running.size === 0) process.off('exit', stopAll);
    signal?.removeEventListener('abort', stop);
    stop();
  }
}
