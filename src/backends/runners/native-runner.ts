// Uses a native kernel as soon as there is one. A tile that fails in it is computed again in WebAssembly.
import type { LaneMachine } from '../../compiler/lanes/machine.js';
import type { Stream } from '../../random/scramble.js';
import { withNativeLoops } from '../../stats/native-loops.js';
import { columnCount, tileSize } from '../../support/layout.js';
import type { NativeRequest } from '../job.js';
import { type NativeEntry, entryFor, NoNativeKernel } from '../native/entry.js';
import { nativeMachine } from '../native/machine.js';
import { FastestForm, type Standing } from './fastest-form.js';
import { type Runner, type Tiles, tiledRunner } from './runner.js';

/** A whole group of the widest vectors. */
const CHECKED = 16;
const [NATIVE, WASM] = [0, 1];

const standings = /* @__PURE__ */ new WeakMap<NativeEntry, Standing>();

function difference(found: Float64Array[], expected: Float64Array[], start: number): string | undefined {
  for (const [column, values] of expected.entries()) {
    const row = values.findIndex((value, i) => !Object.is(value, found[column][i]));
    if (row >= 0)
      return `sample ${start + row} was ${found[column][row]} in it, but ${values[row]} in WebAssembly`;
  }
  return undefined;
}

export async function createNativeRunner(
  { kernel, isRequired }: NativeRequest,
  stream: Stream,
  wasm: Tiles,
): Promise<Runner> {
  const entry = await entryFor(kernel.source);
  if (isRequired) await entry.require();
  const standing = standings.get(entry) ?? { leader: NATIVE, trials: 0 };
  standings.set(entry, standing);
  // Where samples take different branches, wide vectors may be slower than WebAssembly's one or four lanes.
  const race = kernel.diverges && !isRequired ? new FastestForm(standing) : undefined;
  let machine: LaneMachine | undefined;
  let state: 'unchecked' | 'trusted' | 'given up' = 'unchecked';
  let isWasmLoaded = false;

  const inWasm: Tiles['compute'] = (start, count) => {
    if (!isWasmLoaded) wasm.load();
    isWasmLoaded = true;
    return wasm.compute(start, count);
  };

  function natively(machine: LaneMachine, start: number, count: number): Float64Array[] | undefined {
    const outcome = machine.run(stream, start, count);
    if (outcome.status === 'outOfFuel') state = 'given up';
    if (outcome.status !== 'done') return undefined;
    if (state === 'trusted') return outcome.columns;
    const expected = inWasm(start, Math.min(count, CHECKED));
    if (!Array.isArray(expected)) return undefined;
    const problem = difference(outcome.columns, expected, start);
    state = problem ? 'given up' : 'trusted';
    if (problem) entry.distrust(problem);
    if (problem && isRequired) throw new NoNativeKernel(problem);
    return problem ? undefined : outcome.columns;
  }

  const compute: Tiles['compute'] = (start, count) => {
    if (!machine || state === 'given up') return inWasm(start, count);
    const isTimed = race && state === 'trusted';
    const started = isTimed ? performance.now() : 0;
    const columns = isTimed && race.current === WASM ? undefined : natively(machine, start, count);
    if (columns) runner.native = { instructionSet: entry.instructionSet };
    const tile = columns ?? inWasm(start, count);
    if (isTimed) race.record(count, performance.now() - started);
    return tile;
  };

  const tiled = tiledRunner(tileSize(columnCount(kernel.layout)), kernel.layout, compute);
  const runner: Runner = (block, sink, failures) => {
    const addon = (runner.loops = entry.look());
    machine = addon && (machine ?? nativeMachine(kernel, addon));
    isWasmLoaded = false;
    runner.native = undefined;
    const failure = withNativeLoops(addon, () => tiled(block, sink, failures));
    if (state === 'given up' && entry.problem) runner.native = { problem: entry.problem };
    return failure;
  };
  return runner;
}
