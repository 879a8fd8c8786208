// Builds a kernel into the cache.
import prelude from 'virtual:native-prelude';
import type { NativeKernel } from '../../compiler/native/emit.js';
import { EXP_TABLE } from '../../math/exp-table.js';
import { NORMAL_TABLE } from '../../random/normal-table.js';
import { messageOf } from '../../support/errors.js';
import { loadNodeModule } from '../../support/runtime.js';
import { type Build, SCRATCH_PREFIX, buildAddon } from '../addons.js';
import { ADDON_FILE, DIGEST_FILE, type KernelCache } from './cache.js';
import { type InstructionSet, refuseNative } from './toolchain.js';

type Files = typeof import('node:fs');

const [MAX_ENTRIES, MAX_BYTES] = [256, 64e6];
const TIMEOUT_MS = 300_000;
const ENTRY = /^(avx512|avx2|neon)-[0-9a-f]{32}$/;

export const TARGET_FLAGS: Record<InstructionSet, string[]> = {
  avx512: ['-mavx512f', '-mavx512dq', '-mavx512bw', '-mavx512vl', '-mpopcnt'],
  avx2: ['-mavx2'],
  neon: [],
};
/** A fused product and sum would round once, and so differ from WebAssembly. */
export const FLAGS = [
  '-std=gnu11',
  '-O2',
  '-ffp-contract=off',
  '-fno-strict-aliasing',
  '-fPIC',
  '-fvisibility=hidden',
  '-w',
];

function tableOf(name: string, { buffer }: Float32Array | Float64Array): string {
  return `static const unsigned ${name}[] __attribute__((aligned(64))) = {${new Uint32Array(buffer).join()}};`;
}

export function sourceOf({ settings, kernel }: NativeKernel['source']): string {
  const tables = [tableOf('EXP_TABLE', EXP_TABLE), tableOf('NORMAL_TABLE', NORMAL_TABLE)];
  return [settings, ...tables, prelude.before, kernel, prelude.after, ''].join('\n');
}

/** Removes the entries that were used longest ago, and what a killed build has left. */
function prune(fs: Files, folder: string): void {
  const statOf = (path: string): { mtimeMs: number; size: number } =>
    fs.statSync(path, { throwIfNoEntry: false }) ?? { mtimeMs: 0, size: 0 };
  const all = fs.readdirSync(folder).map((name) => ({ name, usedAt: statOf(`${folder}/${name}`).mtimeMs }));
  let [entries, bytes] = [0, 0];
  for (const { name, usedAt } of all.sort((a, b) => b.usedAt - a.usedAt)) {
    const isSurplus = ENTRY.test(name)
      ? ++entries > MAX_ENTRIES || (bytes += statOf(`${folder}/${name}/${ADDON_FILE}`).size) > MAX_BYTES
      : name.startsWith(SCRATCH_PREFIX) && usedAt < Date.now() - 2 * TIMEOUT_MS;
    if (isSurplus) fs.rmSync(`${folder}/${name}`, { recursive: true, force: true });
  }
}

function publish(fs: Files, cache: KernelCache, scratch: string, path: string): void {
  fs.rmSync(`${scratch}/kernel.c`);
  fs.writeFileSync(`${scratch}/${DIGEST_FILE}`, cache.digestOf(fs.readFileSync(`${scratch}/${ADDON_FILE}`)));
  try {
    if (fs.existsSync(path) && !cache.isWhole(path)) fs.rmSync(path, { recursive: true, force: true });
    fs.renameSync(scratch, path);
  } catch (error) {
    // Another process may have built the same kernel first.
    if (!cache.isWhole(path)) throw error;
  }
  prune(fs, cache.folder);
}

export async function buildKernel(
  cache: KernelCache,
  source: NativeKernel['source'],
  { isBackground, signal }: Pick<Build, 'isBackground' | 'signal'>,
): Promise<void> {
  const fs = await loadNodeModule('node:fs');
  const { folder, toolchain } = cache;
  const { compiler, instructionSet } = toolchain;
  try {
    fs.mkdirSync(folder, { recursive: true, mode: 0o700 });
    fs.accessSync(folder, fs.constants.W_OK);
  } catch (error) {
    refuseNative(
      `the cache cannot be written (${messageOf(error)}). Set ULAM_NATIVE_CACHE to a folder of your own`,
    );
  }
  cache.checkPrivate();
  const linking =
    globalThis.process.platform === 'darwin' ? ['-bundle', '-undefined', 'dynamic_lookup'] : ['-shared'];
  const timeout = AbortSignal.timeout(TIMEOUT_MS);
  try {
    await buildAddon({
      parent: folder,
      program: compiler,
      prepare(scratch) {
        fs.writeFileSync(`${scratch}/kernel.c`, sourceOf(source));
        return [...FLAGS, ...TARGET_FLAGS[instructionSet], ...linking, 'kernel.c', '-o', ADDON_FILE];
      },
      publish: (scratch) => publish(fs, cache, scratch, cache.pathOf(source)),
      isBackground,
      signal: signal ? AbortSignal.any([signal, timeout]) : timeout,
    });
  } catch (error) {
    signal?.throwIfAborted();
    const lines = messageOf(error).split('\n');
    refuseNative(
      `${compiler} could not build the kernel (${lines.find((line) => /error/i.test(line)) ?? lines[0]})`,
    );
  }
}
