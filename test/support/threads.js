/** Collects the threads that start from now until the test ends. */
export function watchThreads({ onTestFinished }, onStart = () => {}) {
  const started = [];
  const listener = (worker) => onStart(worker, started.push(worker));
  process.on('worker', listener);
  onTestFinished(() => void process.off('worker', listener));
  return started;
}
