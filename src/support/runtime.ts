// What the host offers. Node's modules are loaded on first use, in a way that bundlers leave alone.

interface NodeModules {
  'node:child_process': typeof import('node:child_process');
  'node:os': typeof import('node:os');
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

export async function countCores(): Promise<number> {
  const reported = globalThis.navigator?.hardwareConcurrency;
  if (reported) return reported;
  return hasNodeModules() ? (await loadNodeModule('node:os')).availableParallelism() : 1;
}
