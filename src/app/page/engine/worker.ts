// All heavy work happens here, or on the threads that the library starts from here.
import { sensitivity, sweep } from './analyses.js';
import { report, samplesCsv } from './exports.js';
import { forecast } from './forecast.js';
import { model } from './model.js';
import { options, quote } from './options.js';
import { portfolio } from './portfolio.js';
import { readPriceFile } from './price-file.js';
import { type Answer, type Order, type TaskContext, messageOf } from './protocol.js';
import { surfaces } from './surfaces.js';

const TASKS = {
  forecast,
  options,
  quote,
  surfaces,
  portfolio,
  model,
  sensitivity,
  sweep,
  readPriceFile,
  report,
  samplesCsv,
};
export type Tasks = typeof TASKS;

const PROGRESS_INTERVAL_MS = 50;

const running = new Map<number, AbortController>();
const send = (answer: Answer): void => postMessage(answer);

function contextFor(id: number, signal: AbortSignal): TaskContext {
  return {
    signal,
    stage(stage) {
      signal.throwIfAborted();
      send({ id, progress: { stage } });
      let sentAt = 0;
      const onProgress = (completed: number, total: number): void => {
        if (completed < total && performance.now() - sentAt < PROGRESS_INTERVAL_MS) return;
        sentAt = performance.now();
        const progress = completed < total ? { stage, fraction: completed / total } : { stage: 'Statistics' };
        send({ id, progress });
      };
      return { signal, onProgress };
    },
  };
}

addEventListener('message', async ({ data: order }: MessageEvent<Order>) => {
  const { id } = order;
  if ('stop' in order) return running.get(id)?.abort();
  const controller = new AbortController();
  running.set(id, controller);
  try {
    send({ id, result: await TASKS[order.task](order.request as never, contextFor(id, controller.signal)) });
  } catch (error) {
    send({ id, error: messageOf(error) });
  } finally {
    running.delete(id);
  }
});
