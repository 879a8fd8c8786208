// How the collecting step asks for samples, without knowing where they are computed.
import withAddons from 'virtual:with-addons';
import type { BlockResult, Execution, ExecutionBackend, Job, Kernel } from '../../backends/job.js';
import { type BuildWatch, watchForBuild } from '../../backends/native/builder.js';
import { SequentialBackend } from '../../backends/sequential.js';
import { Handoff } from '../../backends/workers/handoff.js';
import { ThreadBackend } from '../../backends/workers/workers.js';
import { workerScope } from '../../support/worker-scope.js';
import type { Loaded } from '../place/variants.js';
import type { Recorder } from '../profile/recorder.js';
import { blendSamplers } from './blend.js';
import { execute } from './execute.js';
import type { Sampler } from './request.js';

export interface Site extends Pick<Execution, 'nWorkers' | 'afterRun'> {
  backend: ExecutionBackend;
  /** Kernels to use in place of the variants' own, one for each variant. */
  kernels?: readonly Kernel[];
  signal: AbortSignal | undefined;
  recorder?: Recorder;
  onBlock?(block: BlockResult): void;
}

export function createSampler({ stream, variants, blend }: Loaded, site: Site): Sampler {
  const { backend, nWorkers, kernels, signal, recorder, afterRun, onBlock } = site;
  // A user's backend may keep the blocks that it delivers, even those that one of ours gave it.
  const lends = [SequentialBackend, ThreadBackend, Handoff].some((own) => backend.constructor === own);
  const samplers = variants.map(({ kernel, native, explain }, i): Sampler => {
    const digests = lends && (!(backend instanceof SequentialBackend) || !!native) && 'layout' in kernel;
    let latest: BuildWatch | undefined;
    const sampler: Sampler = async (range, { hints, ...additions }, accept) => {
      const job: Job = {
        kernel: kernels?.[i] ?? kernel,
        ...(native && !kernels && { native }),
        ...stream,
        ...additions,
        ...(recorder && { isProfiled: true }),
      };
      const buildsHere = withAddons && !backend.isRemote && !workerScope();
      const watch = (latest = buildsHere ? await watchForBuild(job, range, signal) : undefined);
      const receive = (result: BlockResult): void => {
        if (recorder) recorder.receive(result, () => accept(result));
        else accept(result);
        watch?.record(result);
        onBlock?.(result);
      };
      const execution = {
        ...hints,
        givesBack: lends && hints?.givesBack,
        range,
        nWorkers,
        observer: recorder,
        afterRun,
      };
      return execute(backend, { job, execution, signal, explain, accept: receive });
    };
    return Object.assign(sampler, {
      digests,
      prepareMemory: (column: Float64Array) => latest?.addon()?.useHugePages(column),
    });
  });
  return blend ? blendSamplers(samplers, blend, backend.isRemote) : samplers[0];
}
