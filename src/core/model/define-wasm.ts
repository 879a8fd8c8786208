// A simulation whose samples are computed by the user's own WebAssembly.
import type { ForeignKernel } from '../../backends/job.js';
import type { Rng } from '../../random/rng.js';
import { checkKeys, checkName, checkNumber, checkType, describe, isList } from '../../support/check.js';
import { type Layout, MAX_COLUMNS, ONE_NUMBER } from '../../support/layout.js';
import { ForeignInstance, compileForeign } from '../../wasm/foreign.js';
import type { Tuning } from './model.js';
import { type Empty, MonteCarloSimulation } from './simulation.js';

/** How many random numbers one sample takes. Each count defaults to 0. */
export interface DrawCounts {
  uniforms?: number;
  normals?: number;
}

export interface WasmSimulationDefinition<Params extends object, Name extends string> {
  name?: string;
  /** The bytes of a module that exports `memory`, `reserve` and `simulate`. */
  wasm: ArrayBuffer | ArrayBufferView;
  /** The defaults: numbers, booleans and arrays of numbers. The module gets them as doubles, in this order. */
  params?: Params;
  validate?(params: NoInfer<Params>): void;
  draws: DrawCounts | ((params: NoInfer<Params>) => DrawCounts);
  /** The names of the outputs, if there are several. */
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

/** Makes a simulation from a WebAssembly module. docs/guides/own-wasm.md describes what it must export. */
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
