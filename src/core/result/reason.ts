// Says where a run's samples were computed, and why: the one place where those reasons become sentences.
import withAddons from 'virtual:with-addons';
import { isDeviceBackend } from '../../backends/device/backend.js';
import type { NativeReport } from '../../backends/job.js';
import { Handoff } from '../../backends/workers/handoff.js';
import { PooledBackend } from '../../backends/workers/workers.js';
import { TARGETS } from '../../compiler/device/targets.js';
import { NATIVE } from '../../compiler/targets.js';
import { CompileError } from '../../support/errors.js';
import type { Sampled } from '../execute/sample.js';
import type { KernelChoice } from '../place/choose-kernel.js';
import type { Placement, Why } from '../place/placements.js';
import type { RunMetadata } from './result.js';

export type Whereabouts = Pick<RunMetadata, 'backend' | 'nWorkers' | 'kernel' | 'native' | 'reason'>;

type OnCpu = Omit<Whereabouts, 'kernel'>;

const CLAUSES: Record<Exclude<Why, 'given' | 'overlapped' | 'unsendable' | 'left over'>, string> = {
  requested: 'as requested',
  large: 'as the job is large enough to repay them',
  small: 'as the job is too small to repay workers',
  'one worker': 'as only one worker is allowed',
  'inside a worker': 'as that is already a worker',
  module: 'as the model gives its module',
};

const INSTRUCTION_SETS = { avx512: 'AVX-512', avx2: 'AVX2', neon: 'NEON' };

/** An error's message as part of another sentence. */
function asClause({ message }: Error): string {
  return message
    .replace(/\s+/g, ' ')
    .replace(/ Run it in f64.*/, '')
    .replace(/\.$/, '');
}

function kernelClause({ kernel, isExternal, label, refusal }: KernelChoice): string {
  if (isExternal) return 'An external solver ran';
  if (label === 'js')
    return `Plain JavaScript ran, because ${refusal?.summary() ?? 'compile is false'}. It ran`;
  if (kernel.kind === 'foreign') return "The model's own WebAssembly ran";
  return `A ${kernel.kind} SIMD kernel ran`;
}

function nativeSentence({ instructionSet, problem }: NativeReport): string {
  if (problem) return ` A native kernel could not be used, because ${problem}.`;
  return instructionSet ? ` It was built as ${NATIVE.title}, for ${INSTRUCTION_SETS[instructionSet]}.` : '';
}

function here(clause: string, backend = 'sequential'): OnCpu {
  return { backend, nWorkers: 1, reason: `on the calling thread, ${clause}` };
}

function withoutThreads(error: Error): OnCpu {
  const what = error instanceof CompileError ? 'workers cannot run it' : 'threads are not available';
  return here(`as ${what} (${error.message.replace(/\.$/, '')})`);
}

function onWorkers(backend: string, nWorkers: number, clause: string): OnCpu {
  const several = `${nWorkers} ${backend === 'thread' ? 'threads' : 'processes'}`;
  return { backend, nWorkers, reason: `on ${nWorkers === 1 ? `a worker ${backend}` : several}, ${clause}` };
}

function onCpu({ backend, nWorkers, why }: Placement, choice: KernelChoice, lastError: Error): OnCpu {
  const { name } = backend;
  const { obstacle, refusal } = choice;
  if (why === 'given') return { backend: name, nWorkers, reason: 'on the backend that was given' };
  if (why === 'overlapped')
    return { backend: name, nWorkers, reason: `from the calling thread, ${nWorkers} at a time` };
  if (why === 'left over') return withoutThreads(lastError);
  if (why === 'unsendable') {
    const isSame = obstacle && refusal?.summary().includes(obstacle.cause);
    return here(
      `as workers cannot be given the model, ${isSame ? 'for the same reason' : `because ${obstacle?.summary()}`}`,
    );
  }
  if (backend instanceof Handoff) {
    if (backend.problem) return withoutThreads(backend.problem);
    if (name === 'thread') return onWorkers(name, nWorkers, CLAUSES.large);
    return here(
      backend.workers === 'unwanted' ? CLAUSES.small : 'as it was nearly finished before workers had started',
    );
  }
  return backend instanceof PooledBackend
    ? onWorkers(name, nWorkers, CLAUSES[why])
    : here(CLAUSES[why], name);
}

export function whereaboutsOf(
  { placement, setbacks, connection, native }: Sampled<unknown>,
  choice: KernelChoice,
): Whereabouts {
  const givenUp = setbacks.flatMap(({ placement: { backend }, error }) =>
    isDeviceBackend(backend)
      ? [`; ${TARGETS[backend.language].title} was given up (${asClause(error)})`]
      : [],
  );
  const { backend, why } = placement;
  if (!connection || !isDeviceBackend(backend)) {
    const { reason, ...where } = onCpu(placement, choice, setbacks[setbacks.length - 1]?.error);
    return {
      ...where,
      kernel: choice.label,
      ...(native.instructionSet && { native: native.instructionSet }),
      reason: `${kernelClause(choice)} ${reason}${givenUp.join('')}.${withAddons ? nativeSentence(native) : ''}`,
    };
  }
  const { devices, failures } = connection;
  const names = devices.map(({ name }) => name).join(' and ');
  const clause = why === 'requested' ? CLAUSES.requested : 'as the job is large enough to repay a GPU';
  const losses = [...failures.values()].map(
    (error) => `; one device left its share to the rest (${asClause(error)})`,
  );
  return {
    backend: backend.name,
    nWorkers: devices.length,
    kernel: backend.language,
    reason: `${TARGETS[backend.language].kernelTitle} ran on ${names}, ${clause}${[...losses, ...givenUp].join('')}.`,
  };
}
