const abortHandlers = /* @__PURE__ */ new WeakMap<AbortSignal, Set<() => void>>();

/** Returns a function that stops listening. All share one listener, since Node warns of more than ten. */
export function whenAborted(signal: AbortSignal | undefined, handler: () => void): () => void {
  if (!signal) return () => undefined;
  const handlers = abortHandlers.get(signal) ?? new Set();
  abortHandlers.set(signal, handlers.add(handler));
  signal.addEventListener('abort', callHandlers);
  return () => {
    handlers.delete(handler);
    if (handlers.size === 0) signal.removeEventListener('abort', callHandlers);
  };
}

function callHandlers(this: AbortSignal): void {
  for (const handler of [...(abortHandlers.get(this) ?? [])]) handler();
}

/** For work that may ignore the signal. After an abort it has `graceMs` to wind down, and is then left to itself. */
export function unlessAborted<T>(work: Promise<T>, signal: AbortSignal | undefined, graceMs = 0): Promise<T> {
  return new Promise((resolve, reject) => {
    let timer: ReturnType<typeof setTimeout> | undefined;
    const giveUp = (): void => reject(signal?.reason);
    const onAbort = (): void => {
      if (graceMs > 0) timer = setTimeout(giveUp, graceMs);
      else giveUp();
    };
    const settle = (finish: () => void): void => {
      release();
      clearTimeout(timer);
      if (signal?.aborted) giveUp();
      else finish();
    };
    const release = signal?.aborted ? () => undefined : whenAborted(signal, onAbort);
    if (signal?.aborted) onAbort();
    work.then(
      (value) => settle(() => resolve(value)),
      (error: unknown) => settle(() => reject(error)),
    );
  });
}
