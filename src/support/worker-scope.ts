// A model's file may bring its own copy of the library into a worker. The copies meet at this global.

export interface WorkerScope {
  /** Every simulation made while a model's file loads. Bundlers drop a worker file's exports. */
  onSimulation?(simulation: object): void;
  /** Set while a model's file loads. */
  onRun?(): void;
}

const KEY = /* @__PURE__ */ Symbol.for('ulam.worker');

/** Undefined outside the library's own workers. */
export function workerScope(): WorkerScope | undefined {
  return Reflect.get(globalThis, KEY) as WorkerScope | undefined;
}

export function becomeWorker(): void {
  Reflect.set(globalThis, KEY, {});
}
