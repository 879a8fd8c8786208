// From checked arguments to samples: choose where to compute them, and turn elsewhere if `auto` may.
import type { DeviceBackend } from '../../backends/device/backend.js';
import { OutOfRoom } from '../../backends/device/referee.js';
import type { BlockResult, DeviceKernel, Kernel } from '../../backends/job.js';
import type { SampleWork } from '../../compiler/count-work.js';
import type { Stream } from '../../random/scramble.js';
import { streamOf } from '../../random/stream.js';
import { BackendUnavailableError, CompileError } from '../../support/errors.js';
import { unlessAborted } from '../../support/abort.js';
import { refuseRunOnImport, workerScope } from '../../support/worker-scope.js';
import { type Blend, blendSamplers } from './blend.js';
import { type BackendChoice, chooseBackend, withoutThreads } from '../place/choose-backend.js';
import { DEVICE_TITLES, asClause, describeConnection, devicesToTry } from '../place/choose-device.js';
import { deviceKernel, workOfSample } from '../place/choose-kernel.js';
import type { Sampler } from '../collect/collect.js';
import { execute } from './execute.js';
import { type Recorder, timed } from '../profile/recorder.js';
import { Recompile } from './recompile.js';
import type { RunMetadata } from '../result/result.js';
import { type RoundingBias, isHarmful, trialSize, tryRounding } from './rounding.js';
import { type Plan, type Variant, loadVariants } from '../place/variants.js';

interface Sampled<Collected> {
  collected: Collected;
  metadata: RunMetadata<object>;
  executionTime: number;
  /** For each column, if the kernel was single-precision. */
  rounding?: RoundingBias[];
  countWork(): SampleWork | undefined;
}

type Outcome<Collected> = Pick<Sampled<Collected>, 'collected' | 'rounding'> &
  Pick<RunMetadata, 'backend' | 'nWorkers' | 'kernel' | 'reason'>;

type Place = Pick<BackendChoice, 'backend' | 'nWorkers'>;

export interface Loaded {
  stream: Stream;
  variants: Variant[];
  blend?: Blend;
  recorder?: Recorder;
  timestamp: string;
  started: number;
}

export const STREAM_VERSION = 1;
export const PROGRESS_INTERVAL_MS = 10;

/** Takes the number of samples done so far. What it reports never goes down, even if work is redone. */
function createReporter({ n, settings: { onProgress } }: Plan): (completed: number) => void {
  let reported = 0;
  let reportedAt = -Infinity;
  return (completed) => {
    if (!onProgress || completed <= reported) return;
    if (completed < n && performance.now() - reportedAt < PROGRESS_INTERVAL_MS) return;
    reportedAt = performance.now();
    onProgress((reported = completed), n);
  };
}

/** Each attempt starts from the first sample, so one result never mixes two kernels. */
class Attempts<Collected> {
  /** What backends have left for the end. */
  readonly tidying: (() => Promise<void>)[] = [];
  /** The rooms that a GPU has run out of, with their new sizes. */
  readonly #rooms: Record<string, number> = {};
  readonly #plan: Plan;
  readonly #loaded: Loaded;
  readonly #collect: (sampler: Sampler) => Promise<Collected>;
  readonly #report: (completed: number) => void;

  constructor(plan: Plan, loaded: Loaded, collect: (sampler: Sampler) => Promise<Collected>) {
    this.#plan = plan;
    this.#loaded = loaded;
    this.#collect = collect;
    this.#report = createReporter(plan);
  }

  async anywhere(): Promise<Outcome<Collected>> {
    const { variants } = this.#loaded;
    for (;;) {
      try {
        return await this.#onFirstThatWorks();
      } catch (thrown) {
        if (thrown instanceof OutOfRoom) this.#rooms[thrown.message] = 2 * thrown.size;
        else if (thrown instanceof Recompile) {
          const at = variants.findIndex(({ request }) => request === thrown.failed);
          variants[at] = await variants[at].reload({ ...thrown.failed, findings: thrown.findings });
        } else throw thrown;
      }
    }
  }

  async #onFirstThatWorks(): Promise<Outcome<Collected>> {
    const { n, settings } = this.#plan;
    const { variants } = this.#loaded;
    let setbacks = '';
    for (const device of await devicesToTry(n, variants.length, variants[0], settings)) {
      try {
        const outcome = await this.#onDevice(device);
        return { ...outcome, reason: outcome.reason + setbacks };
      } catch (error) {
        const isOfDevice = error instanceof BackendUnavailableError || error instanceof CompileError;
        if (settings.backend !== 'auto' || !isOfDevice || settings.signal?.aborted) throw error;
        setbacks += `; ${DEVICE_TITLES[device.language]} was given up (${asClause(error)})`;
      }
    }
    const { value: collected, choice } = await this.#onCpu(n, settings, (place) => this.#compute(place));
    const [{ label, reason }] = variants;
    const where = { backend: choice.backend.name, nWorkers: choice.nWorkers };
    return { collected, ...where, kernel: label, reason: `${reason} ${choice.reason}${setbacks}` };
  }

  async #onCpu<T>(
    n: number,
    settings: Plan['settings'],
    work: (place: Place) => Promise<T>,
  ): Promise<{ value: T; choice: BackendChoice }> {
    const { variants } = this.#loaded;
    let choice = await chooseBackend(n * variants.length, variants[0], settings);
    const value = await work(choice).catch((error: unknown) => {
      if (settings.backend !== 'auto' || !(error instanceof BackendUnavailableError)) throw error;
      return work((choice = withoutThreads(error.message)));
    });
    return { value, choice: choice.outcome?.() ?? choice };
  }

  async #onDevice(backend: DeviceBackend): Promise<Outcome<Collected>> {
    const { settings } = this.#plan;
    const { variants, recorder } = this.#loaded;
    const { language } = backend;
    const kernels = await timed(recorder, 'compile', 'compile', () =>
      variants.map(({ request, kernel }) => deviceKernel(language, request, kernel, this.#rooms)),
    );
    const connection = await timed(recorder, 'start device', 'prepare', () =>
      unlessAborted(backend.connect(), settings.signal),
    );
    const place = { backend: connection, nWorkers: connection.devices.length };
    const rounding =
      language === 'wgsl'
        ? await timed(recorder, 'check rounding', 'prepare', () => this.#checkRounding(place, kernels))
        : undefined;
    const collected = await this.#compute(place, kernels);
    const reason = describeConnection(connection, settings);
    return { collected, rounding, backend: backend.name, nWorkers: place.nWorkers, kernel: language, reason };
  }

  async #checkRounding(device: Place, kernels: DeviceKernel[]): Promise<RoundingBias[]> {
    const { n, settings } = this.#plan;
    const { variants } = this.#loaded;
    const count = trialSize(n, (variants[0].sampleMs as number) * variants.length, kernels[0].layout);
    const onCpu: Sampler = async (...request) =>
      void (await this.#onCpu(count, { ...settings, backend: 'auto' }, (place) =>
        this.#sampler(place)(...request),
      ));
    const rounding = await tryRounding(this.#sampler(device, kernels), onCpu, count, kernels[0].layout);
    if (settings.backend === 'auto' && rounding.some(({ bias, std }) => isHarmful(bias, std / Math.sqrt(n))))
      throw new CompileError('Rounding in f32 would move a mean by more than its error bar allows.');
    return rounding;
  }

  #compute(place: Place, kernels?: Kernel[]): Promise<Collected> {
    const { n, settings } = this.#plan;
    const { variants, recorder } = this.#loaded;
    let completed = 0;
    const onBlock = ({ start, end }: BlockResult): void =>
      this.#report(Math.floor((completed += end - start) / variants.length));
    const sampler = this.#sampler(place, kernels, { onBlock, recorder });
    return this.#collect(recorder?.pace(sampler, n, settings.profile?.schedule) ?? sampler);
  }

  #sampler(
    { backend, nWorkers }: Place,
    kernels?: Kernel[],
    { onBlock, recorder }: { onBlock?(result: BlockResult): void; recorder?: Recorder } = {},
  ): Sampler {
    const { stream, variants, blend } = this.#loaded;
    const samplers = variants.map(
      ({ kernel, explain }, i): Sampler =>
        (range, additions, accept) =>
          execute(backend, {
            job: {
              kernel: kernels?.[i] ?? kernel,
              ...stream,
              ...additions,
              ...(recorder && { isProfiled: true }),
            },
            range,
            nWorkers,
            signal: this.#plan.settings.signal,
            observer: recorder,
            afterRun: (tidy) => this.tidying.push(tidy),
            explain,
            accept(result) {
              if (recorder) recorder.receive(result, () => accept(result));
              else accept(result);
              onBlock?.(result);
            },
          }),
    );
    return blend ? blendSamplers(samplers, blend, backend.isRemote) : samplers[0];
  }
}

/** Prepares the parameters and makes the kernels. It may serve several calls of `sample`. */
export async function load(plan: Plan, recorder?: Recorder): Promise<Loaded> {
  const [timestamp, started] = [new Date().toISOString(), performance.now()];
  if (workerScope()) await refuseRunOnImport();
  const stream = streamOf(plan.seed, plan.settings.sampling);
  return { ...(await loadVariants(plan, stream, recorder)), stream, recorder, timestamp, started };
}

export async function sample<Collected>(
  plan: Plan,
  loaded: Loaded,
  collect: (sampler: Sampler) => Promise<Collected>,
): Promise<Sampled<Collected>> {
  const { model, seed, settings } = plan;
  const { sampling, control } = settings;
  const { variants, timestamp, started } = loaded;
  const attempts = new Attempts(plan, loaded, collect);
  const watches = variants.flatMap(({ purity }) => purity?.watch() ?? []);
  const { collected, rounding, reason, ...where } = await attempts.anywhere();
  const warnings = [
    ...new Set([
      ...variants.flatMap(({ request }) => request.findings.warnings),
      ...watches.flatMap((finish) => finish()),
    ]),
  ];
  for (const tidy of attempts.tidying) await tidy();
  const metadata: RunMetadata<object> = {
    simulationName: model.name,
    timestamp,
    params: plan.params,
    seed,
    streamVersion: STREAM_VERSION,
    sampling,
    ...(control && { control }),
    ...where,
    reason: `${reason}.`,
    ...(warnings.length > 0 && { warnings }),
  };
  const executionTime = (performance.now() - started) / 1000;
  return { collected, metadata, executionTime, rounding, countWork: () => workOfSample(variants[0].request) };
}
