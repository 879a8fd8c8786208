// What a run does when a sample fails as compiled code, but not as plain JavaScript.
import type { SampleFailure } from '../../backends/job.js';
import { layoutOf, writeSample } from '../../backends/runners/outputs.js';
import type { LenientPlaces } from '../../compiler/cache.js';
import type { Refusal } from '../../compiler/source/refusal.js';
import { Machine } from '../../compiler/wasm/machine.js';
import { Rng } from '../../random/rng.js';
import { messageOf } from '../../support/errors.js';
import { columnCount, createColumns } from '../../support/layout.js';
import type { KernelChoice, KernelRequest } from './choose-kernel.js';

/** What earlier starts of a run have found out about its model. */
export interface Findings {
  readonly lenient: LenientPlaces;
  /** Why it must be left to the plain function. */
  readonly refusal?: Refusal;
  readonly warnings: readonly string[];
}

export const NO_FINDINGS: Findings = { lenient: /* @__PURE__ */ new Set(), warnings: [] };

/** Starts a run again with another kernel, so that one result never mixes two. */
export class Recompile {
  readonly failed: KernelRequest;
  readonly findings: Findings;

  constructor(failed: KernelRequest, findings: Findings) {
    this.failed = failed;
    this.findings = findings;
  }
}

/** A multilevel run may ask about many failures. */
const machines = /* @__PURE__ */ new WeakMap<object, Machine>();

function tryPlain({ plain, stream }: KernelRequest, index: number): { hasNan: boolean } | { cause: unknown } {
  const rng = new Rng(stream);
  rng.seek(index);
  try {
    const value = plain(rng);
    const layout = layoutOf(value);
    const columns = createColumns(columnCount(layout), 1);
    writeSample(value, layout, columns, 0);
    return { hasNan: columns.some(([number]) => Number.isNaN(number)) };
  } catch (cause) {
    return { cause };
  }
}

/**
 * Compiled code knows only that the function would throw, so this gives the failure the function's own error. If there is
 * none, it throws a `Recompile`. With `mustCompile`, a write outside an array stays a failure.
 */
export function diagnose(
  failure: SampleFailure,
  { compilation }: KernelChoice,
  request: KernelRequest,
  mustCompile: boolean,
): SampleFailure {
  if (!compilation) return failure;
  const { sampleIndex, message } = failure;
  const { kernel, origins } = compilation;
  const machine = machines.get(kernel) ?? new Machine(kernel);
  machines.set(kernel, machine);
  const outcome = machine.load().run(request.stream, sampleIndex, 1);
  const origin = outcome.status === 'failed' ? origins[outcome.fault] : undefined;
  if (outcome.status !== 'failed' || !origin) return failure;
  // A sample that is too large for compiled code may be too large to try here.
  const plain = ['throw', 'index'].includes(kernel.faults[outcome.fault].kind)
    ? tryPlain(request, sampleIndex)
    : { hasNan: false };
  if ('cause' in plain) {
    const { cause } = plain;
    return failure.cause
      ? { ...failure, message: `${message} As plain JavaScript, it went on to fail: ${messageOf(cause)}` }
      : { ...failure, message: messageOf(cause), cause };
  }
  const { findings } = request;
  const { refusal, accepts } = origin;
  const place = refusal.site?.node;
  const isLenient = place !== undefined && !findings.lenient.has(place) && accepts?.(outcome.detail) === true;
  if (accepts && !isLenient && mustCompile) return failure;
  const effect = isLenient ? 'gives NaN' : 'ignores the write';
  const doubts =
    accepts && (!isLenient || plain.hasNan)
      ? [`${message} JavaScript goes on, and sample ${sampleIndex} ${effect}. Check the index.`]
      : [];
  const next = isLenient ? { lenient: new Set([...findings.lenient, place]) } : { refusal };
  throw new Recompile(request, { ...findings, ...next, warnings: [...findings.warnings, ...doubts] });
}
