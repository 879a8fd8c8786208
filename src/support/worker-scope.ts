// A model's file may bring its own copy of the library into a worker. The copies meet at this global.

interface WorkerScope {
  /** Every simulation made while a model's file loads. Bundlers drop a worker file's exports. */
  onSimulation?(simulation: object): void;
  /** Set once a model's file starts to load, except while samples are computed. */
  onRun?(): void;
}

const KEY = /* @__PURE__ */ Symbol.for('ulam.worker');

/** Undefined outside the library's own workers. */
export function workerScope(): WorkerScope | undefined {
  return Reflect.get(globalThis, KEY) as WorkerScope | undefined;
}

/** A sample may start a run of its own, though the rest of its file may not. */
export async function allowingRuns<T>(work: () => T | Promise<T>): Promise<T> {
  const scope = workerScope() ?? {};
  const { onRun } = scope;
  scope.onRun = undefined;
  try {
    return await work();
  } finally {
    scope.onRun = onRun;
  }
}

/** A model's file that starts a run as a worker imports it is refused, and goes no further. */
export async function refuseRunOnImport(): Promise<void> {
  const onRun = workerScope()?.onRun;
  if (onRun) await new Promise(() => onRun());
}

export function becomeWorker(): void {
  Reflect.set(globalThis, KEY, {});
}
