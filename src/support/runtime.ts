// What the host offers. Node's modules are loaded on first use, in a way that bundlers leave alone.

interface NodeModules {
  'node:child_process': typeof import('node:child_process');
  'node:crypto': typeof import('node:crypto');
  'node:fs': typeof import('node:fs');
  'node:fs/promises': typeof import('node:fs/promises');
  'node:inspector': typeof import('node:inspector');
  'node:module': typeof import('node:module');
  'node:os': typeof import('node:os');
  'node:path': typeof import('node:path');
  'node:url': typeof import('node:url');
  'node:vm': typeof import('node:vm');
  'node:worker_threads': typeof import('node:worker_threads');
}

/** True in Node, and in Deno, which has Node's modules. */
export function hasNodeModules(): boolean {
  return typeof globalThis.process?.versions?.node === 'string';
}

/** An import that bundlers leave alone. */
export function importUnbundled(url: string): Promise<Record<string, unknown>> {
  return import(/* webpackIgnore: true */ /* @vite-ignore */ url);
}

/** Imports a model's file. The command names its loader of TypeScript in the environment, which workers inherit. */
export async function importModelFile(url: string): Promise<Record<string, unknown>> {
  const loader = hasNodeModules() && !process.versions.deno && process.env.ULAM_LOADER;
  if (!loader) return importUnbundled(url);
  return ((await importUnbundled(loader)).importFile as typeof importUnbundled)(url);
}

export async function loadNodeModule<Name extends keyof NodeModules>(name: Name): Promise<NodeModules[Name]> {
  const loaded: unknown = globalThis.process.getBuiltinModule?.(name) ?? (await importUnbundled(name));
  return loaded as NodeModules[Name];
}

/** Undefined outside Node and Deno, and before Node 20.16. */
export function nodeModuleNow<Name extends keyof NodeModules>(name: Name): NodeModules[Name] | undefined {
  return globalThis.process?.getBuiltinModule?.(name) as NodeModules[Name] | undefined;
}

/** False if Deno has not been given this permission. Asking never makes it prompt. */
export function isAllowed(permission: object): boolean {
  const { Deno } = globalThis as { Deno?: { permissions: { querySync(of: object): { state: string } } } };
  return !Deno || Deno.permissions.querySync(permission).state === 'granted';
}

const LOADER_FLAG = /^(-r|-C|--(require|import|conditions|(experimental-)?loader))(=|$)/;

/** The flags that let a worker import what this process can. Others, such as --input-type, would break it. */
export function loaderFlags(): string[] {
  return globalThis.process.execArgv.flatMap((flag, i, flags) => {
    if (LOADER_FLAG.test(flag)) return flag.includes('=') ? [flag] : [flag, flags[i + 1]];
    return /^--experimental-(strip|transform)-types$/.test(flag) ? [flag] : [];
  });
}

/** tsx installs itself only on the main thread, so a worker that is to import TypeScript must ask for it. */
export async function adoptTsx(): Promise<void> {
  if (!hasNodeModules() || process.versions.deno) return;
  if ((await loadNodeModule('node:worker_threads')).isMainThread) return;
  const flags = [...process.execArgv, ...(process.env.NODE_OPTIONS?.split(' ') ?? [])];
  const loader = flags
    .map((flag) => flag.replace(/^--[a-z-]+=/, ''))
    .find((flag) => /^tsx(\/esm)?$|[\\/]tsx[\\/]dist[\\/]loader\.mjs$/.test(flag));
  if (!loader) return;
  const { createRequire } = await loadNodeModule('node:module');
  const load = createRequire(loader.startsWith('tsx') ? `${process.cwd()}/` : loader);
  const { pathToFileURL } = await loadNodeModule('node:url');
  for (const name of ['tsx/cjs/api', 'tsx/esm/api']) {
    // Only the ES build of each can find its hooks.
    const url = pathToFileURL(load.resolve(name).replace(/\.cjs$/, '.mjs')).href;
    const api = (await importUnbundled(url)) as { register(): void };
    api.register();
  }
}

export async function countCores(): Promise<number> {
  const reported = globalThis.navigator?.hardwareConcurrency;
  if (reported) return reported;
  return hasNodeModules() ? (await loadNodeModule('node:os')).availableParallelism() : 1;
}
