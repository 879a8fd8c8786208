// Asks the CPU about the samples that went wrong on a device, to tell the model's own faults from the device's.
import { TARGETS } from '../../compiler/device/targets.js';
import { FAILURE } from '../../compiler/device/kernel.js';
import { describe } from '../../support/check.js';
import { BackendUnavailableError, CompileError } from '../../support/errors.js';
import { placesOf, valueAt } from '../../support/layout.js';
import type { BlockResult, DeviceKernel, Job } from '../job.js';
import { runBlock } from '../run-block.js';

/** How many samples that are not finite are looked into, in each block. */
const MAX_CHECKED = 8;

export function notInSingle(cause: string): CompileError {
  return new CompileError(
    `The model cannot run in f32, because ${cause}. Run it in f64, on another backend.`,
  );
}

/** A sample needs longer arrays than the kernel has. The run starts again with more room. */
export class OutOfRoom extends Error {
  readonly size: number;

  constructor(fault: string, size: number) {
    super(fault);
    this.size = size;
  }
}

export class CrossCheck {
  readonly #kernel: DeviceKernel;
  readonly #job: Job;
  /** True once the CPU has agreed on a NaN. */
  #modelGivesNan = false;

  constructor(job: Job, kernel: DeviceKernel) {
    this.#kernel = kernel;
    this.#job = { ...job, kernel: kernel.reference, isProfiled: false, recordsFailures: false };
  }

  /** Resolves to the model's own failure, and rejects if it has none. */
  async explain(index: number, code: number, recordsFailures?: boolean): Promise<BlockResult> {
    const result = await runBlock({ ...this.#job, recordsFailures }, { start: index, end: index + 1 });
    if (result.failure ?? result.failures?.[0]) return result;
    const fault = this.#kernel.faults[code - FAILURE.firstFault];
    if (Object.hasOwn(this.#kernel.rooms, fault)) throw new OutOfRoom(fault, this.#kernel.rooms[fault]);
    if (TARGETS[this.#kernel.kind].precision === 'f64')
      throw new BackendUnavailableError(`Sample ${index} failed on the device, but not on the CPU.`);
    const cause =
      code === FAILURE.lostDigits
        ? 'an integer overflowed: % or a bit operator needs the last digits of a number that is too large to have them'
        : (fault ?? 'it failed').replace(/^is /, 'an index is ');
    throw notInSingle(`in sample ${index}, ${cause}`);
  }

  /** Rejects if f32 has overflowed, or left a function's domain, where f64 does not. */
  async checkFinite(start: number, columns: Float64Array[]): Promise<void> {
    if (TARGETS[this.#kernel.kind].precision === 'f64') return;
    const suspects = findNotFinite(columns);
    let doubt: CompileError | undefined;
    for (const [column, row] of suspects) {
      const index = start + row;
      const found = columns[column][row];
      const reference = await runBlock(this.#job, { start: index, end: index + 1 });
      const output = placesOf(this.#kernel.layout).find((place) => place.column === column);
      const place = placesOf(reference.layout).find(({ key }) => key === output?.key);
      const expected = place && reference.columns && valueAt(place, reference.columns, 0);
      this.#modelGivesNan ||= Number.isNaN(expected);
      if (!place || (typeof expected === 'number' && !Number.isFinite(expected))) continue;
      doubt = notInSingle(
        `\`${place.name}\` in sample ${index} is ${found} there, but ${describe(expected)} in f64`,
      );
      if (!Number.isNaN(found)) throw doubt;
    }
    // Where a model returns NaN on purpose, rounding may tip a sample into that branch.
    if (doubt && !this.#modelGivesNan) throw doubt;
  }
}

/** Infinities first, so that a model's many NaNs cannot hide one. */
function findNotFinite(columns: Float64Array[]): [column: number, row: number][] {
  const [infinities, nans]: [number, number][][] = [[], []];
  columns.forEach((values, column) => {
    for (let row = 0; row < values.length; row++) {
      if (Number.isFinite(values[row])) continue;
      const found = Number.isNaN(values[row]) ? nans : infinities;
      if (found.length < MAX_CHECKED) found.push([column, row]);
    }
  });
  return [...infinities, ...nans];
}
