// Long calculations are generators that pause every few milliseconds of work, so that one piece of code
// serves both synchronous callers and runs that must stay responsive.

export type Steps<T> = Generator<void, T, void>;

/** How long the calling thread works before it lets other events in; under a frame at 60 Hz. */
export const SLICE_MS = 12;

export function finish<T>(steps: Steps<T>): T {
  for (;;) {
    const step = steps.next();
    if (step.done) return step.value;
  }
}

/** Lets timers, input and rendering run. Browsers clamp nested `setTimeout`s, but not messages. */
function nextTurn(): Promise<void> {
  return new Promise((resolve) => {
    if (typeof setImmediate === 'function') return void setImmediate(resolve);
    // jsdom has a document, but no channels.
    if (typeof document === 'undefined' || typeof MessageChannel === 'undefined')
      return void setTimeout(resolve, 0);
    const { port1, port2 } = new MessageChannel();
    port1.onmessage = () => {
      port1.close();
      resolve();
    };
    port2.postMessage(null);
  });
}

/** Returns a function to await between pieces of work. It pauses once a slice, and throws on abort. */
export function createPacer(signal?: AbortSignal): () => Promise<void> {
  let sliceStart = performance.now();
  return async () => {
    if (performance.now() - sliceStart >= SLICE_MS) {
      await nextTurn();
      sliceStart = performance.now();
    }
    signal?.throwIfAborted();
  };
}

export async function finishPaced<T>(steps: Steps<T>, signal?: AbortSignal): Promise<T> {
  for (const pace = createPacer(signal); ; await pace()) {
    const step = steps.next();
    if (step.done) return step.value;
  }
}

/** Calls `work` on consecutive ranges of `length` items, pausing between them. */
export function* inChunks(length: number, work: (start: number, end: number) => void): Steps<void> {
  const chunk = 1 << 18;
  for (let start = 0; start < length; start += chunk) {
    work(start, Math.min(length, start + chunk));
    yield;
  }
}
