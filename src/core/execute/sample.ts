// Tries each placement in turn. Every attempt starts from the first sample, so one result never mixes two kernels.
import withAddons from 'virtual:with-addons';
import type { Connection } from '../../backends/device/connection.js';
import { type DeviceBackend, isDeviceBackend } from '../../backends/device/backend.js';
import { OutOfRoom } from '../../backends/device/cross-check.js';
import type { DeviceKernel, NativeReport } from '../../backends/job.js';
import { failedBuildOf } from '../../backends/native/builder.js';
import { NoNativeKernel } from '../../backends/native/entry.js';
import { TARGETS } from '../../compiler/device/targets.js';
import { unlessAborted } from '../../support/abort.js';
import { BackendUnavailableError, CompileError } from '../../support/errors.js';
import { deviceKernel } from '../place/choose-kernel.js';
import { type Placement, listPlacements } from '../place/placements.js';
import { Recompile } from '../place/recompile.js';
import type { Loaded } from '../place/variants.js';
import type { CountedPlan } from '../plan/plan.js';
import { timed } from '../profile/recorder.js';
import { createReporter } from './progress.js';
import type { Sampler } from './request.js';
import { type RoundingBias, isHarmful, trialSize, tryRounding } from './rounding.js';
import { type Site, createSampler } from './sampler.js';

/** A placement that was given up. */
export interface Setback {
  placement: Placement;
  error: Error;
}

interface Attempt<Collected> {
  collected: Collected;
  connection?: Connection;
  /** For each column, if the kernel was single-precision. */
  rounding?: RoundingBias[];
}

export interface Sampled<Collected> extends Attempt<Collected> {
  placement: Placement;
  setbacks: Setback[];
  warnings: string[];
  native: NativeReport;
}

/** What all the attempts of one run share. */
interface Run<Collected> {
  plan: CountedPlan;
  loaded: Loaded;
  collect(sampler: Sampler): Promise<Collected>;
  report(completed: number): void;
  /** The rooms that a GPU has run out of, with their new sizes. */
  rooms: Record<string, number>;
  afterRun: Site['afterRun'];
  /** What the blocks have reported about the native kernel. */
  native: NativeReport;
}

function compute<Collected>(
  { plan, loaded, collect, report, afterRun, native }: Run<Collected>,
  place: Pick<Site, 'backend' | 'nWorkers' | 'kernels'>,
): Promise<Collected> {
  const { signal, profile } = plan.settings;
  const { variants, recorder } = loaded;
  let completed = 0;
  const sampler = createSampler(loaded, {
    ...place,
    signal,
    recorder,
    afterRun,
    onBlock(block) {
      Object.assign(native, block.native);
      report(Math.floor((completed += block.end - block.start) / variants.length));
    },
  });
  return collect(recorder?.pace(sampler, plan.n, profile?.schedule) ?? sampler);
}

/** Compares some samples with those of the CPU. `auto` gives up a device whose rounding would show. */
async function checkRounding(
  run: Run<unknown>,
  place: Pick<Site, 'backend' | 'nWorkers'> & { kernels: DeviceKernel[] },
): Promise<RoundingBias[]> {
  const { plan, loaded } = run;
  const { n, settings } = plan;
  const { variants } = loaded;
  const [{ layout }] = place.kernels;
  const count = trialSize(n, (variants[0].sampleMs as number) * variants.length, layout);
  const trial = {
    ...run,
    plan: { ...plan, n: count, settings: { ...settings, backend: 'auto', precision: 'f64' } } as const,
    loaded: { ...loaded, recorder: undefined },
    report: () => undefined,
    native: {},
  };
  const onCpu: Sampler = async (...request) =>
    void (await tryPlacements({ ...trial, collect: (sampler) => sampler(...request) }));
  const onDevice = createSampler(loaded, { ...place, signal: settings.signal });
  const rounding = await tryRounding(onDevice, onCpu, count, layout);
  if (settings.backend === 'auto' && rounding.some(({ bias, std }) => isHarmful(bias, std / Math.sqrt(n))))
    throw new CompileError('Rounding in f32 would move a mean by more than its error bar allows.');
  return rounding;
}

async function computeOnDevice<Collected>(
  run: Run<Collected>,
  backend: DeviceBackend,
): Promise<Attempt<Collected>> {
  const { variants, recorder } = run.loaded;
  const { language } = backend;
  const kernels = await timed(recorder, 'compile', 'compile', () =>
    Promise.all(variants.map(({ request, kernel }) => deviceKernel(language, request, kernel, run.rooms))),
  );
  const connection = await timed(recorder, 'start device', 'prepare', () =>
    unlessAborted(backend.connect(), run.plan.settings.signal),
  );
  const place = { backend: connection, nWorkers: connection.devices.length, kernels };
  const rounding =
    TARGETS[language].precision === 'f32'
      ? await timed(recorder, 'check rounding', 'prepare', () => checkRounding(run, place))
      : undefined;
  return { collected: await compute(run, place), connection, rounding };
}

/** True if the error is specific to this placement, so that the next one is worth trying. */
function isLocalTo({ backend, why }: Placement, error: unknown): error is Error {
  if ((why !== 'large' && why !== 'module') || error instanceof NoNativeKernel) return false;
  return (
    error instanceof BackendUnavailableError || (error instanceof CompileError && isDeviceBackend(backend))
  );
}

/** Gives a GPU kernel more room, or recompiles a variant, as the error requests. Throws any other error. */
async function mendKernels({ loaded: { variants }, rooms }: Run<unknown>, thrown: unknown): Promise<void> {
  if (thrown instanceof OutOfRoom) rooms[thrown.message] = 2 * thrown.size;
  else if (thrown instanceof Recompile) {
    const at = variants.findIndex(({ request }) => request === thrown.failed);
    variants[at] = await variants[at].reload({ ...thrown.failed, findings: thrown.findings });
  } else throw thrown;
}

/** The only loop that falls back to another place. */
async function tryPlacements<Collected>(
  run: Run<Collected>,
): Promise<Omit<Sampled<Collected>, 'warnings' | 'native'>> {
  const { n, settings } = run.plan;
  const setbacks: Setback[] = [];
  for await (const placement of listPlacements(n, run.loaded.variants, settings)) {
    const { backend } = placement;
    try {
      const attempt = isDeviceBackend(backend)
        ? await computeOnDevice(run, backend)
        : { collected: await compute(run, placement) };
      return { ...attempt, placement, setbacks };
    } catch (error) {
      if (settings.signal?.aborted || !isLocalTo(placement, error)) throw error;
      setbacks.push({ placement, error });
    }
  }
  throw setbacks[setbacks.length - 1].error;
}

export async function sample<Collected>(
  plan: CountedPlan,
  loaded: Loaded,
  collect: (sampler: Sampler) => Promise<Collected>,
): Promise<Sampled<Collected>> {
  const { variants } = loaded;
  const tidying: ((hasFailed: boolean) => unknown)[] = [];
  const watches = variants.flatMap(({ purity }) => purity?.watch() ?? []);
  const run: Run<Collected> = {
    plan,
    loaded,
    collect,
    report: createReporter(plan),
    rooms: {},
    native: {},
    afterRun: (tidy) => tidying.push(tidy),
  };
  let sampled;
  try {
    while (!sampled) sampled = await tryPlacements(run).catch((thrown: unknown) => mendKernels(run, thrown));
  } catch (error) {
    for (const tidy of tidying) await tidy(true);
    throw error;
  }
  const warnings = new Set([
    ...variants.flatMap(({ request }) => request.findings.warnings),
    ...watches.flatMap((finish) => finish()),
  ]);
  for (const tidy of tidying) await tidy(false);
  const [{ native }] = variants;
  const isLocal = !sampled.placement.backend.isRemote && !sampled.connection;
  const problem =
    run.native.problem ?? (withAddons && native && isLocal ? await failedBuildOf(native) : undefined);
  return { ...sampled, warnings: [...warnings], native: { ...run.native, problem } };
}
