// What the host offers. Node's modules are loaded on first use, in a way that bundlers leave alone.

interface NodeModules {
  'node:child_process': typeof import('node:child_process');
  'node:os': typeof import('node:os');
  'node:url': typeof import('node:url');
  'node:worker_threads': typeof import('node:worker_threads');
}

/** True in Node, and in Deno, which has Node's modules. */
export function hasNodeModules(): boolean {
  return typeof globalThis.process?.versions?.node === 'string';
}

export async function loadNodeModule<Name extends keyof NodeModules>(name: Name): Promise<NodeModules[Name]> {
  const loaded: unknown =
    globalThis.process.getBuiltinModule?.(name) ??
    (await import(/* webpackIgnore: true */ /* @vite-ignore */ name));
  return loaded as NodeModules[Name];
}

const LOADER_FLAG = /^(-r|-C|--(require|import|conditions|(experimental-)?loader))(=|$)/;

/** The flags that let a worker import what this process can. Others, such as --input-type, would break it. */
export function loaderFlags(): string[] {
  return globalThis.process.execArgv.flatMap((flag, i, flags) => {
    if (LOADER_FLAG.test(flag)) return flag.includes('=') ? [flag] : [flag, flags[i + 1]];
    return /^--experimental-(strip|transform)-types$/.test(flag) ? [flag] : [];
  });
}

export async function countCores(): Promise<number> {
  const reported = globalThis.navigator?.hardwareConcurrency;
  if (reported) return reported;
  return hasNodeModules() ? (await loadNodeModule('node:os')).availableParallelism() : 1;
}
