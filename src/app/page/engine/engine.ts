// The page's handle on a worker.
import type { Answer, Order, Progress, RequestOf, ResultOf, TaskName } from './protocol.js';

export interface CallOptions {
  signal?: AbortSignal;
  onProgress?(progress: Progress): void;
}

interface Pending extends CallOptions {
  resolve(result: unknown): void;
  reject(reason: unknown): void;
}

export class Engine {
  readonly #pending = new Map<number, Pending>();
  readonly #isUntrusted: boolean;
  #worker: Worker | undefined;
  #nextId = 0;

  /** An untrusted worker runs the user's code, which may never yield, so it is stopped by ending it. */
  constructor({ isUntrusted }: { isUntrusted: boolean }) {
    this.#isUntrusted = isUntrusted;
  }

  call<Name extends TaskName>(
    task: Name,
    request: RequestOf<Name>,
    options: CallOptions = {},
  ): Promise<ResultOf<Name>> {
    const { signal } = options;
    const id = this.#nextId++;
    const stop = (): void => {
      if (this.#isUntrusted) return this.#end(signal?.reason);
      this.#send({ id, stop: true });
      this.#pending.get(id)?.reject(signal?.reason);
    };
    return new Promise<ResultOf<Name>>((resolve, reject) => {
      signal?.throwIfAborted();
      signal?.addEventListener('abort', stop);
      this.#pending.set(id, { ...options, resolve, reject });
      this.#send({ id, task, request });
    }).finally(() => {
      this.#pending.delete(id);
      signal?.removeEventListener('abort', stop);
    });
  }

  #send(order: Order): void {
    (this.#worker ??= this.#start()).postMessage(order);
  }

  #start(): Worker {
    const worker = new Worker(new URL('worker.js', document.baseURI), { type: 'module' });
    worker.onmessage = ({ data }: MessageEvent<Answer>) => {
      const pending = this.#pending.get(data?.id);
      if (!pending) return;
      if ('progress' in data) pending.onProgress?.(data.progress);
      else if ('error' in data) pending.reject(new Error(data.error));
      else pending.resolve(data.result);
    };
    worker.onerror = ({ message }) => this.#end(new Error(message ?? 'The file worker.js did not load.'));
    return worker;
  }

  #end(reason: unknown): void {
    this.#worker?.terminate();
    this.#worker = undefined;
    for (const { reject } of this.#pending.values()) reject(reason);
  }
}

export const builtInEngine = new Engine({ isUntrusted: false });
export const modelEngine = new Engine({ isUntrusted: true });
/** A worker of its own, so that stopping an analysis does not discard the model's samples. */
export const analysisEngine = new Engine({ isUntrusted: true });
