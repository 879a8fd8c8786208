/** Collects the threads that start from now until the test ends. */
export function watchThreads({ onTestFinished }, onStart = () => {}) {
  const started = [];
  const listener = (worker) => onStart(worker, started.push(worker));
  process.on('worker', listener);
  onTestFinished(() => void process.off('worker', listener));
  return started;
}

/**
 * `auto` computes on the calling thread while threads start, so a run may end before they have. From now on, the pauses
 * that a run takes through `setImmediate` last until they have started. A script may call this as text.
 */
export function waitForStartingThreads() {
  const starts = new Set();
  process.on('worker', (worker) => {
    const start = new Promise((resolve) => worker.once('message', resolve).once('exit', resolve));
    starts.add(start);
    void start.then(() => starts.delete(start));
  });
  const original = globalThis.setImmediate;
  globalThis.setImmediate = (...args) =>
    starts.size === 0 ? original(...args) : void Promise.all(starts).then(() => original(...args));
}

/** A run reports progress at most every 10 ms. After an `onProgress` that calls this, its next block is reported. */
export function outwaitProgressInterval() {
  Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 11);
}
