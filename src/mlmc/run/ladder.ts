// The levels of one run.
import { copyData } from '../../core/model/params.js';
import { powerOfTwo } from '../../math/bits.js';
import { checkNumber, describe, isList, isRecord } from '../../support/check.js';
import type { AnyDefinition, Level, Levels, Resolution } from '../definition.js';

/** The toolkit's sample ids have two digits for the level. */
export const MAX_LEVELS = 100;

export function checkLevels(levels: unknown): void {
  if (typeof levels === 'function' || levels === undefined) return;
  if (!isList(levels)) throw new TypeError(`levels must be a list or a function; got ${describe(levels)}.`);
  checkNumber('levels.length', levels.length, { integer: true, min: 1, max: MAX_LEVELS });
}

export class Ladder {
  /** How many levels there can be. */
  readonly height: number;
  readonly #levels: Levels<object, object> | undefined;
  readonly #cost: AnyDefinition['cost'];
  readonly #params: object;
  readonly #resolutions: Resolution[] = [];

  constructor(levels: Levels<object, object> | undefined, cost: AnyDefinition['cost'], params: object) {
    this.height = isList(levels) ? levels.length : MAX_LEVELS;
    this.#levels = levels;
    this.#cost = cost;
    this.#params = params;
    // A mistake in a list is found before any work is done.
    if (isList(levels)) this.resolution(this.height - 1);
  }

  resolution(index: number): Resolution {
    while (this.#resolutions.length <= index) this.#resolutions.push(this.#read(this.#resolutions.length));
    return this.#resolutions[index];
  }

  level(index: number): Level {
    const [fine, coarse] = [index, Math.max(0, index - 1)].map((each) => copyData(this.resolution(each)));
    return { index, fineStep: fine.step, coarseStep: coarse.step, fine, coarse };
  }

  cost(index: number): number {
    const level = this.level(index);
    const cost = this.#cost ? this.#cost(level, copyData(this.#params)) : 1 / level.fineStep;
    return checkNumber(`The cost of level ${index}`, cost, { above: 0 });
  }

  /** Its step, and then its other numbers. */
  numbers(index: number): number[] {
    const { step, ...others } = this.resolution(index);
    return [step, ...Object.values(others).filter((value) => typeof value === 'number')];
  }

  #read(index: number): Resolution {
    const levels = this.#levels;
    const given =
      typeof levels === 'function' ? levels(index, copyData(this.#params)) : levels ? levels[index] : {};
    if (typeof given !== 'number' && !isRecord(given))
      throw new TypeError(
        `Level ${index} must be a step, or a record of parameters; got ${describe(given)}.`,
      );
    const { step = powerOfTwo(-index), ...others } =
      typeof given === 'number' ? { step: given } : (given as Partial<Resolution>);
    checkNumber(`The step of level ${index}`, step, { above: 0, below: this.#resolutions[index - 1]?.step });
    return { step, ...copyData(others) };
  }
}
