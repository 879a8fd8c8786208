import type { CompiledKernel } from '../../compiler/wasm/emit.js';
import { Machine, moduleFor } from '../../compiler/wasm/machine.js';
import type { Stream } from '../../random/scramble.js';
import { FastestForm, type Standing } from './fastest-form.js';
import type { SampleFailure } from '../job.js';
import type { Tiles } from './runner.js';

const standings = /* @__PURE__ */ new WeakMap<WebAssembly.Module, Standing>();

/** Runs whichever of a kernel's two forms is faster. */
function racing(kernel: CompiledKernel, single: CompiledKernel): Pick<Machine, 'load' | 'run'> {
  const module = moduleFor(kernel.code);
  const standing = standings.get(module) ?? { leader: 0, trials: 0 };
  standings.set(module, standing);
  const [choice, machines] = [new FastestForm(standing), [new Machine(kernel), new Machine(single)]];
  let loaded: Machine | undefined;
  const machineFor = (form: number): Machine =>
    loaded === machines[form] ? loaded : (loaded = machines[form].load());
  return {
    load: () => (loaded = machines[choice.current].load()),
    run(stream, start, count) {
      const [form, machine, started] = [choice.current, machineFor(choice.current), performance.now()];
      const outcome = machine.run(stream, start, count);
      // Faults are numbered as in the first form.
      if (outcome.status !== 'done') return form === 0 ? outcome : machineFor(0).run(stream, start, count);
      choice.record(count, performance.now() - started);
      return outcome;
    },
  };
}

/** Where the plain function would throw, the failure has no `cause`; running that function gives it. */
export function compiledTiles(kernel: CompiledKernel, stream: Stream): Tiles {
  const machine = kernel.single ? racing(kernel, kernel.single) : new Machine(kernel);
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
  return { layout: kernel.layout, load: () => machine.load(), compute };
}
