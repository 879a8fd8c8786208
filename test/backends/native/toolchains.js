// Holds a model's native kernel to its WebAssembly one, under each compiler and instruction set.
import { execFileSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { runBlock } from 'ulam';
import { expect, inject } from 'vitest';
import prelude from 'virtual:native-prelude';
import { FLAGS, TARGET_FLAGS, sourceOf } from '../../../src/backends/native/build.ts';
import { LaneMachine } from '../../../src/compiler/lanes/machine.ts';
import { SAMPLING_MODES } from '../../../src/random/scramble.ts';
import { missing, needProgram } from '../../support/tools.js';

const features = process.platform === 'linux' ? readFileSync('/proc/cpuinfo', 'utf8') : '';
const X86_SETS = ['avx512', 'avx2'].filter((name) =>
  features.includes(name === 'avx2' ? ' avx2' : ' avx512dq'),
);
const OWN_SETS = process.arch === 'arm64' ? ['neon'] : X86_SETS;
const SANITIZERS = ['-fsanitize=address,undefined', '-fno-sanitize-recover=all'];

/** Those with `flags` run as a program of their own, and the others as an addon. */
export const TOOLCHAINS = [
  ...OWN_SETS.flatMap((set) => ['gcc', 'clang'].map((compiler) => ({ compiler, set }))),
  { compiler: 'aarch64-linux-gnu-gcc', set: 'neon', flags: ['-static'], emulator: 'qemu-aarch64' },
  {
    compiler: 'clang',
    set: 'neon',
    flags: ['--target=aarch64-linux-gnu', '-static'],
    emulator: 'qemu-aarch64',
  },
  { compiler: 'clang', set: OWN_SETS[0], flags: ['-O0', ...SANITIZERS] },
].map((each) => ({
  ...each,
  title: `${each.compiler}, ${each.set}${each.flags?.includes(SANITIZERS[0]) ? ', sanitized' : ''}`,
}));

export function needToolchain(context, { compiler, set, emulator }) {
  if (!set) missing(context, 'this processor has neither AVX2 nor NEON');
  for (const program of emulator ? [compiler, emulator, 'aarch64-linux-gnu-gcc'] : [compiler])
    needProgram(context, program);
}

function jobOf(model, options) {
  const backend = { name: 'spy', isRemote: true, run: (job) => Promise.reject(job) };
  return model.run(1000, { seed: 3, ...options, native: true, backend }).catch((job) => {
    if (job instanceof Error) throw job;
    return job;
  });
}

function programEngine(command) {
  let memory = new Float64Array(0);
  return {
    reserve(length) {
      if (length !== memory.length) memory = new Float64Array(length);
      return { address: 0 };
    },
    memory: () => memory,
    run({ key, sampling }, start, count) {
      const arrays = [sampling?.scrambles, sampling?.directions, memory].map((array = new Uint32Array(0)) =>
        Buffer.from(array.buffer, array.byteOffset, array.byteLength),
      );
      const mode = SAMPLING_MODES.indexOf(sampling?.mode ?? 'random');
      const numbers = Float64Array.of(...key, start, count, mode, ...arrays.map(({ length }) => length));
      const input = Buffer.concat([Buffer.from(numbers.buffer), ...arrays]);
      const env = { ...process.env, ASAN_OPTIONS: 'detect_leaks=0' };
      const output = execFileSync(command[0], command.slice(1), { input, env, maxBuffer: Infinity });
      output.copy(arrays[2], 0, 8);
      return output.readDoubleLE(0);
    },
  };
}

let program;

/** The last program is kept, since a model's sampling modes mostly share one. */
function buildProgram({ compiler, set, flags, emulator }, source) {
  const text = sourceOf(source).replace(prelude.after, () =>
    readFileSync(new URL('harness.c', import.meta.url)),
  );
  const key = [compiler, flags, text].join();
  if (program?.key !== key) {
    if (program) rmSync(program.cwd, { recursive: true });
    const cwd = mkdtempSync(join(inject('scratch'), 'native-'));
    writeFileSync(join(cwd, 'main.c'), text);
    execFileSync(compiler, [...FLAGS, ...TARGET_FLAGS[set], ...flags, 'main.c', '-o', 'main'], { cwd });
    program = { key, cwd };
  }
  return [emulator, join(program.cwd, 'main')].filter(Boolean);
}

const numbersOf = (columns, skipped = []) =>
  columns.map((values) => Array.from(values).filter((_, row) => !skipped.includes(row)));

/** Resolves to how many samples were compared. The others fail. */
export async function expectAsWasm(toolchain, model, options, block) {
  const { native, ...job } = await jobOf(model, options);
  const expected = await runBlock({ ...job, recordsFailures: true }, block);
  const failed = expected.failures.map(({ sampleIndex }) => sampleIndex - block.start);
  const count = block.end - block.start;
  if (toolchain.flags) {
    const engine = programEngine(buildProgram(toolchain, native.kernel.source));
    const outcome = new LaneMachine(native.kernel, engine).load().run(job, block.start, count);
    expect(outcome.status).toBe(failed.length > 0 ? 'failed' : 'done');
    if (failed.length > 0) return 0;
    expect(numbersOf(outcome.columns)).toEqual(numbersOf(expected.columns));
    return count;
  }
  Object.assign(process.env, {
    ULAM_CC: toolchain.compiler,
    ULAM_INSTRUCTION_SET: toolchain.set,
    ULAM_NATIVE_CACHE: join(inject('scratch'), 'kernels'),
  });
  const found = await runBlock({ ...job, native, recordsFailures: true }, block);
  expect(found.failures).toEqual(expected.failures);
  expect(numbersOf(found.columns, failed)).toEqual(numbersOf(expected.columns, failed));
  if (failed.length < count) expect(found.native).toEqual({ instructionSet: toolchain.set });
  return count - failed.length;
}
