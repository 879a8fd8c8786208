// Models whose samples are computed by another program.
import { isDeepStrictEqual } from 'node:util';
import type { SampleOutput } from '../../backends/runners/outputs.js';
import { defineSimulation } from '../../core/model/define.js';
import { EXTERNAL, type PrepareContext } from '../../core/model/model.js';
import type { Empty, MonteCarloSimulation } from '../../core/model/simulation.js';
import type { MultilevelDefinition, SamplePair } from '../../mlmc/definition.js';
import { IDENTITY } from '../../mlmc/run/notes.js';
import { type MultilevelSimulation, defineMultilevel } from '../../mlmc/simulation.js';
import type { Rng } from '../../random/rng.js';
import { checkNumber, describe } from '../../support/check.js';
import { workFolder } from '../work-folder.js';
import { type AnyExternal, type ExternalDefinition, checkDefinition, readSource } from './definition.js';
import { type Prepared, type Setup, type Side, drawInputs } from './inputs.js';
import { makeMesh } from './meshing.js';
import { solveSample } from './solve.js';

/**
 * What {@link defineExternalMultilevel} takes: an {@link ExternalDefinition}, with the `levels`, `cost` and
 * `quantities` of a multilevel model. With a geometry, `cost` defaults to step ^ -dimension.
 */
export type ExternalMultilevelDefinition<Params extends object, Extra extends object> = ExternalDefinition<
  Params,
  SamplePair['fine']
> &
  Pick<MultilevelDefinition<Params, Extra, Empty>, 'levels' | 'cost' | 'quantities'>;

/** Only a run's own thread has its signal. A worker is terminated instead. */
const signals = new WeakMap<Setup, AbortSignal | undefined>();

function readTemplates({ solver }: AnyExternal): Setup['templates'] {
  const sources = Object.entries(solver.templates ?? {});
  return Object.fromEntries(
    sources.map(([name, source]) => [name, readSource(`the template ${describe(name)}`, source)]),
  );
}

function setUp(definition: AnyExternal, { workspace, signal }: PrepareContext): Setup {
  const setup = {
    work: workFolder(workspace.folder),
    keep: workspace.keep ?? false,
    templates: readTemplates(definition),
  };
  signals.set(setup, signal);
  return setup;
}

/** For a trial before the samples, when no uncertain input has been drawn. */
function withMedians({ inputs = {} }: AnyExternal, params: Prepared): Prepared {
  return {
    ...Object.fromEntries(Object.entries(inputs).map(([name, each]) => [name, each.quantile(0.5)])),
    ...params,
  };
}

/** It also draws one input, so that a mistake in the fields or templates stops the run before any solve. */
async function prepareSide(
  definition: AnyExternal,
  params: Prepared,
  level: Side,
  { rng, signal }: PrepareContext,
): Promise<Side> {
  const side = { ...level };
  if (definition.geometry !== undefined)
    side.$mesh = await makeMesh(definition, level.step as number, params.$setup.work, signal);
  drawInputs(definition, rng, withMedians(definition, params), [side]);
  return side;
}

/** For each run, by their steps. */
const preparedLevels = new WeakMap<Setup, Map<unknown, Side>>();

/** Two levels that the solver cannot tell apart would make the bias look like 0. */
function checkLevelIsNew(definition: AnyExternal, params: Prepared, side: Side, rng: Rng): void {
  const levels = preparedLevels.get(params.$setup) ?? new Map<unknown, Side>();
  preparedLevels.set(params.$setup, levels.set(side.step, side));
  for (const other of levels.values()) {
    if (other === side || other.$mesh !== side.$mesh) continue;
    const [first, second] = drawInputs(definition, rng, withMedians(definition, params), [other, side]);
    if (!isDeepStrictEqual(first, second)) continue;
    const advice = side.$mesh
      ? 'Gmsh made the same mesh for both. Choose smaller steps, or take Mesh.MeshSizeFactor and Transfinite out of the geometry.'
      : 'Put <step>, or another part of the level, in a template or in the command.';
    const steps = [other, side].map(({ step }) => step as number).sort((a, b) => b - a);
    throw new RangeError(`The solver gets the same input at the steps ${steps.join(' and ')}. ${advice}`);
  }
}

function solve(
  definition: AnyExternal,
  rng: Rng,
  params: Prepared,
  sides: Side[],
  prefix: string,
): Promise<unknown[]> {
  const id = `${prefix}S${String(rng.sampleIndex()).padStart(7, '0')}`;
  return solveSample(
    definition,
    id,
    drawInputs(definition, rng, params, sides),
    params.$setup,
    signals.get(params.$setup),
  );
}

/** What a store compares, to tell whether the model has changed. A program may move, so its path does not count. */
function identityOf(definition: AnyExternal): unknown {
  const { geometry, dimension = 2, fields, draw, solver } = definition;
  const call = IDENTITY in solver.extract ? [] : [solver.command.slice(1), solver.values];
  return [
    geometry && readSource('the geometry', geometry),
    dimension,
    readTemplates(definition),
    fields,
    draw,
    solver.extract,
    ...call,
  ];
}

/**
 * Makes a simulation that runs another program for each sample, in a folder of its own. With a `geometry`,
 * the parameter `step` (default 1) scales the mesh. Throws `TypeError` or `RangeError` for a bad
 * definition. A run rejects with `SimulationError` if the program fails or times out.
 *
 * @example
 * ```js
 * import { readFileSync } from 'node:fs';
 * import { join } from 'node:path';
 * import { defineExternalSimulation } from 'ulam/hpc';
 *
 * // Node stands in for your solver here.
 * const beam = defineExternalSimulation({
 *   draw: (rng) => ({ load: rng.uniform(10, 20) }),
 *   solver: {
 *     command: [process.execPath, 'solve.cjs'],
 *     templates: { 'solve.cjs': { text: 'console.log(0.3 * <load>);' } },
 *     extract: (folder) => parseFloat(readFileSync(join(folder, 'solver.log'), 'utf8')),
 *   },
 * });
 * console.log((await beam.run(4, { seed: 1 })).results);
 * ```
 */
export function defineExternalSimulation<Params extends object = Empty, Output extends SampleOutput = number>(
  given: ExternalDefinition<Params, Output>,
): MonteCarloSimulation<Params, Output> {
  const definition = given as unknown as AnyExternal;
  checkDefinition(definition, []);
  const { name = 'External Simulation', params, inputs, correlations, validate, module } = definition;
  const simulation = defineSimulation({
    ...{ name, params, inputs, correlations, validate, module },
    async prepare(own: { step?: unknown }, context) {
      const $setup = setUp(definition, context);
      const level =
        definition.geometry === undefined ? {} : { step: checkNumber('step', own.step ?? 1, { above: 0 }) };
      return { $setup, $side: await prepareSide(definition, { ...own, $setup }, level, context) };
    },
    sample: async (rng, { $side, ...prepared }) =>
      (await solve(definition, rng, prepared, [$side], ''))[0] as number,
  });
  return Object.assign(simulation, {
    [EXTERNAL]: () => identityOf(definition),
  }) as unknown as MonteCarloSimulation<Params, Output>;
}

/**
 * Makes a multilevel model that runs another program for each sample, once at a fine step and once at a
 * coarse one. Throws `TypeError` or `RangeError` for a bad definition. A run records a sample whose program
 * fails, and goes on.
 */
export function defineExternalMultilevel<Params extends object = Empty, Extra extends object = Empty>(
  given: ExternalMultilevelDefinition<Params, Extra>,
): MultilevelSimulation<Params, Extra> {
  const definition = given as unknown as ExternalMultilevelDefinition<object, object>;
  checkDefinition(definition, ['levels', 'cost', 'quantities']);
  const {
    name = 'External Simulation',
    params,
    inputs,
    correlations,
    validate,
    module,
    levels,
    quantities,
    geometry,
    dimension = 2,
  } = definition;
  const cells = (step: number): number =>
    Array<number>(dimension)
      .fill(step)
      .reduce((count, size) => count / size, 1);
  return defineMultilevel({
    ...{ name, params, inputs, correlations, validate, module, levels, quantities },
    cost: definition.cost ?? (geometry === undefined ? undefined : ({ fineStep }) => cells(fineStep)),
    prepare: (_, context) => ({ $setup: setUp(definition, context) }),
    async prepareLevel(resolution, prepared, context) {
      const side = await prepareSide(definition, prepared as Prepared, { ...resolution }, context);
      checkLevelIsNew(definition, prepared as Prepared, side, context.rng);
      return side;
    },
    async sample(rng, prepared, level) {
      const sides = level.index > 0 ? [level.fine, level.coarse] : [level.fine];
      const [fine, coarse = fine] = await solve(
        definition,
        rng,
        prepared as Prepared,
        sides,
        `L${String(level.index).padStart(2, '0')}_`,
      );
      return { fine, coarse } as SamplePair;
    },
    [EXTERNAL]: () => identityOf(definition),
  }) as unknown as MultilevelSimulation<Params, Extra>;
}
