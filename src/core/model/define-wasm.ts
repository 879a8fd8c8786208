// A simulation whose samples are computed by the user's own WebAssembly.
import type { ForeignKernel } from '../../backends/job.js';
import type { Rng } from '../../random/rng.js';
import { checkKeys, checkName, checkNumber, checkType, describe, isList } from '../../support/check.js';
import { type Layout, MAX_COLUMNS, ONE_NUMBER } from '../../support/layout.js';
import { ForeignInstance, compileForeign } from '../../wasm/foreign.js';
import type { Tuning } from './model.js';
import { type Empty, MonteCarloSimulation } from './simulation.js';

/** How many random numbers one sample of a WebAssembly model takes. */
export interface DrawCounts {
  /** The number of uniform draws between 0 and 1, which come first. From 0 to 1e6; default 0. */
  uniforms?: number;
  /** The number of standard normal draws, which follow the uniforms. From 0 to 1e6; default 0. */
  normals?: number;
}

/** A model in your own WebAssembly, as {@link defineWasmSimulation} takes it. */
export interface WasmSimulationDefinition<Params extends object, Name extends string> {
  /** The model's name in results, reports and messages. Default `'Simulation'`. */
  name?: string;
  /** The bytes of a module that exports `memory`, `reserve` and `simulate`. */
  wasm: ArrayBuffer | ArrayBufferView;
  /**
   * The parameters, with their default values: numbers, booleans and flat arrays of those. The module gets
   * them as doubles, in this order, with an array's length before its items.
   */
  params?: Params;
  /** Checks a run's parameters before any work starts. Throw to refuse them. */
  validate?(params: NoInfer<Params>): void;
  /** How many random numbers one sample takes, or a function of the parameters that says so. */
  draws: DrawCounts | ((params: NoInfer<Params>) => DrawCounts);
  /**
   * The names of the outputs, in the order that the module writes them. By default a sample is one number.
   */
  outputs?: readonly Name[];
}

type OutputOf<Name extends string> = [Name] extends [never] ? number : Record<Name, number>;

const MAX_DRAWS = 1e6;

/** A run may change an array's length, so that comes before its items. */
function flatten(names: readonly string[], params: object): number[] {
  return names.flatMap((name) => {
    const value: unknown = Reflect.get(params, name);
    return (isList(value) ? [value.length, ...value] : [value]).map((item) => {
      if (typeof item === 'number' || typeof item === 'boolean') return +item;
      throw new TypeError(
        `params.${name} must be a number, a boolean or an array of them; got ${describe(item)}.`,
      );
    });
  });
}

function checkDraws(counts: DrawCounts): Required<DrawCounts> {
  checkKeys('draws', counts, ['uniforms', 'normals'], 'field');
  const { uniforms = 0, normals = 0 } = counts;
  const bounds = { integer: true, min: 0, max: MAX_DRAWS };
  return {
    uniforms: checkNumber('draws.uniforms', uniforms, bounds),
    normals: checkNumber('draws.normals', normals, bounds),
  };
}

function layoutOf(outputs: readonly string[] | undefined): Layout {
  if (outputs === undefined) return ONE_NUMBER;
  if (!Array.isArray(outputs) || new Set(outputs).size !== outputs.length)
    throw new TypeError(`outputs must be an array of different names; got ${describe(outputs)}.`);
  checkNumber('outputs.length', outputs.length, { integer: true, min: 1, max: MAX_COLUMNS });
  return outputs.map((name, i) => ({ name: checkName(`outputs[${i}]`, name) }));
}

function copyBytes(wasm: unknown): Uint8Array<ArrayBuffer> {
  if (ArrayBuffer.isView(wasm)) return new Uint8Array(wasm.buffer, wasm.byteOffset, wasm.byteLength).slice();
  if (wasm instanceof ArrayBuffer) return new Uint8Array(wasm.slice(0));
  throw new TypeError(`wasm must be the bytes of a module; got ${describe(wasm)}.`);
}

class WasmSimulation<Params extends object, Name extends string> extends MonteCarloSimulation<
  Params,
  OutputOf<Name>
> {
  readonly #definition: WasmSimulationDefinition<Params, Name>;
  readonly #code: Uint8Array<ArrayBuffer>;
  readonly #module: WebAssembly.Module;
  readonly #layout: Layout;
  /** For one sample at a time, with each run's parameters. */
  readonly #singles = new WeakMap<Params, { kernel: ForeignKernel; instance: ForeignInstance }>();

  constructor(definition: WasmSimulationDefinition<Params, Name>) {
    super(definition.name, definition.params);
    this.#definition = { ...definition };
    // A faulty definition is refused here, and not at its first run.
    flatten(Object.keys(this.defaults), this.defaults);
    if (typeof definition.draws !== 'function') checkDraws(definition.draws);
    this.#layout = layoutOf(definition.outputs);
    this.#code = copyBytes(definition.wasm);
    this.#module = compileForeign(this.#code);
  }

  override validate(params: Params): void {
    const verdict = this.#definition.validate?.(params);
    this.#kernel(params);
    return verdict;
  }

  singleSimulation(rng: Rng, params: Params): OutputOf<Name> {
    let single = this.#singles.get(params);
    if (!single) {
      const kernel = this.#kernel(params);
      const draws = kernel.uniforms + kernel.normals;
      single = {
        kernel,
        instance: new ForeignInstance(this.#module, kernel.args, draws, this.#layout.length, 1),
      };
      this.#singles.set(params, single);
    }
    const { uniforms, normals } = single.kernel;
    const draws = Array.from({ length: uniforms + normals }, (_, i) => [
      i < uniforms ? rng.random() : rng.normal(),
    ]);
    const columns = single.instance.simulate(draws, 1);
    const named = this.#layout.map(({ name }, i) => [name, columns[i][0]]);
    return (this.#definition.outputs ? Object.fromEntries(named) : columns[0][0]) as OutputOf<Name>;
  }

  override tuning(params: Params): Tuning {
    const kernel = this.#kernel(params);
    return { kernel, draws: 4 * (kernel.uniforms + kernel.normals) };
  }

  #kernel(params: Params): ForeignKernel {
    const { draws } = this.#definition;
    return {
      kind: 'foreign',
      code: this.#code,
      // The defaults fix the order, as stored JSON that is replayed may have lost it.
      args: flatten(Object.keys(this.defaults), params),
      ...checkDraws(typeof draws === 'function' ? draws(params) : draws),
      layout: this.#layout,
    };
  }
}

/**
 * Makes a simulation from a WebAssembly module, written in any language. ulam makes the random numbers, and
 * the module turns them into outcomes. Throws `TypeError` or `RangeError` for a bad definition, invalid
 * bytes or a missing export.
 *
 * The module exports `memory`, `reserve(bytes)`, which returns the address of that much room, and
 * `simulate(params, draws, out, count)`. That reads draw d of sample i from `draws[d * count + i]`, and
 * writes its output k to `out[k * count + i]`, all as doubles.
 *
 * @example
 * ```js
 * import { defineWasmSimulation } from 'ulam';
 *
 * // A tiny module that squares each draw. Yours would come from readFileSync('model.wasm').
 * const wasm = Buffer.from(
 *   'AGFzbQEAAAABDQJgAX8Bf2AEf39/fwADAwIAAQUDAQABBx8DBm1lbW9yeQIAB3Jlc2VydmUAAAhzaW11' +
 *     'bGF0ZQABCjMCBABBCAssAANAIAIgASsDACABKwMAojkDACACQQhqIQIgAUEIaiEBIANBAWsiAw0ACws=',
 *   'base64',
 * );
 * const square = defineWasmSimulation({ wasm, draws: { normals: 1 } });
 * console.log((await square.run(100_000, { seed: 1 })).mean); // about 1
 * ```
 */
export function defineWasmSimulation<Params extends object = Empty, const Name extends string = never>(
  definition: WasmSimulationDefinition<Params, Name>,
): MonteCarloSimulation<Params, OutputOf<Name>> {
  checkKeys(
    'the definition',
    definition,
    ['name', 'wasm', 'params', 'validate', 'draws', 'outputs'],
    'field',
  );
  if (definition.validate !== undefined) checkType('validate', definition.validate, 'function');
  return new WasmSimulation(definition);
}
