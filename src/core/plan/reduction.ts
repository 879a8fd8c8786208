// The options that get a given accuracy from fewer samples.
import { checkKeys, checkName, checkNumber, describe, isRecord } from '../../support/check.js';
import { messageOf } from '../../support/errors.js';
import { UNNAMED } from '../../support/layout.js';
import { copyData } from '../model/params.js';
import type { SamplingPlan } from './plan.js';

/**
 * The run option `control`: an output whose true mean is known, which is used to reduce the error of the
 * others.
 */
export interface Control {
  /** The output's name. It cannot be the first output. */
  output: string;
  /** Its true mean. A wrong value biases the result, which warns if the samples contradict it. */
  mean: number;
}

/**
 * The run option `tolerance`: the half-width of the confidence interval at which to stop. If both fields
 * are given, meeting either is enough. Throws `RangeError` unless one is above 0.
 */
export interface Tolerance {
  /** The half-width in the units of the output. */
  absolute?: number;
  /** The half-width as a fraction of the mean's size: 0.01 is 1%. */
  relative?: number;
}

export type Declared = Pick<SamplingPlan, 'model' | 'params' | 'inputs'>;

export function checkTolerance(tolerance: Tolerance): Required<Tolerance> {
  checkKeys('tolerance', tolerance, ['absolute', 'relative'], 'field');
  const [absolute, relative] = (['absolute', 'relative'] as const).map((name) =>
    tolerance[name] === undefined ? 0 : checkNumber(`tolerance.${name}`, tolerance[name], { min: 0 }),
  );
  if (absolute + relative > 0) return { absolute, relative };
  throw new RangeError('tolerance needs an absolute or a relative half-width above 0.');
}

/** The outputs whose true means the model declares. A bare number is the first output's, named UNNAMED. */
export function exactMeans({ model, params, inputs }: Declared): Map<string, number> {
  const declared = inputs?.isAsDeclared === false ? undefined : model.exactMean?.(copyData(params));
  const entries = Object.entries(isRecord(declared) ? declared : { [UNNAMED]: declared });
  return new Map(
    entries.flatMap(([name, mean]) =>
      mean === undefined || mean === null ? [] : [[name, checkNumber(`exactMean's ${name}`, mean)]],
    ),
  );
}

export function resolveControl(
  control: Control | string | boolean | undefined,
  declared: Declared,
): Control | undefined {
  if (control === undefined || control === false) return undefined;
  if (control !== true && typeof control !== 'string') {
    checkKeys('control', control, ['output', 'mean'], 'field');
    return {
      output: checkName('control.output', control.output),
      mean: checkNumber('control.mean', control.mean),
    };
  }
  const offered = [...exactMeans(declared)].filter(([name]) => name !== UNNAMED);
  const found = control === true ? offered.at(-1) : offered.find(([name]) => name === control);
  if (found) return { output: found[0], mean: found[1] };
  const names = offered.map(([name]) => describe(name)).join(', ') || 'none';
  throw new RangeError(
    `control must be { output, mean }, or an output whose mean the model knows (it knows ${names}); got ${describe(control)}.`,
  );
}

/** The means to which a run's estimates are held. A fault in `exactMean` must not cost a run its result. */
export function knownMeans(
  declared: Declared,
  control: Control | undefined,
  warnings: string[],
): Map<string, number> {
  const known = new Map<string, number>();
  try {
    for (const [name, mean] of exactMeans(declared)) known.set(name, mean);
  } catch (error) {
    warnings.push(`The estimate was not compared with exactMean, which failed: ${messageOf(error)}`);
  }
  return control ? known.set(control.output, control.mean) : known;
}
