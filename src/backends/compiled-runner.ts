import type { CompiledKernel } from '../compiler/wasm/emit.js';
import { Machine } from '../compiler/wasm/machine.js';
import type { Stream } from '../random/scramble.js';
import type { SampleFailure } from './job.js';
import { type Runner, tiledRunner } from './runner.js';

/** Where the plain function would throw, the failure has no `cause`; running that function gives it. */
export function createCompiledRunner(kernel: CompiledKernel, stream: Stream): Runner {
  const machine = new Machine(kernel);
  function compute(start: number, count: number): Float64Array[] | SampleFailure {
    const outcome = machine.run(stream, start, count);
    if (outcome.status === 'done') return outcome.columns;
    if (outcome.status === 'outOfFuel') return { sampleIndex: start, message: 'It did not end.' };
    const [fault, { detail }] = [kernel.faults[outcome.fault], outcome];
    if (fault.kind !== 'index')
      return {
        sampleIndex: start,
        message: `When compiled, ${fault.message}. Pass compile: false.`,
      };
    const message = `The index ${detail} ${fault.message}.`;
    return { sampleIndex: start, message, cause: new RangeError(message) };
  }
  const runner = tiledRunner(machine.tileSize, kernel.layout, compute);
  return (block, sink, failures) => {
    machine.load();
    return runner(block, sink, failures);
  };
}
