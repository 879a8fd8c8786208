import { PortfolioSimulation } from 'ulam';
import { PEAK_MEGABYTES, formatSeconds, inNewProcess, median } from '../measure.mjs';

/** The longest wait for progress in a one-second run, or for the abort that ends it. */
async function longestWait(backend) {
  const times = [performance.now()];
  const options = { backend, keepResults: false, signal: AbortSignal.timeout(1000) };
  const onProgress = () => times.push(performance.now());
  await new PortfolioSimulation().run(1e9, { ...options, onProgress }).catch(onProgress);
  return Math.max(...times.slice(1).map((time, i) => time - times[i]));
}

export default [
  {
    name: 'Peak memory of 1e9 streamed samples on two workers',
    atMost: 200,
    unit: ' MB',
    measure() {
      const { megabytes, seconds } = inNewProcess(`import { BlackScholesSimulation } from 'ulam';
        const run = await new BlackScholesSimulation({ nSteps: 1 }).run(1e9, { keepResults: false, nWorkers: 2 });
        console.log(JSON.stringify({ megabytes: ${PEAK_MEGABYTES}, seconds: run.executionTime }));`);
      return { figure: megabytes, detail: `the whole process; ${formatSeconds(seconds)}` };
    },
  },
  {
    name: 'Import to the result of 1,000 portfolios',
    atMost: 100,
    unit: ' ms',
    measure() {
      const source = `const started = performance.now();
        const { PortfolioSimulation } = await import('ulam');
        await new PortfolioSimulation().run(1000);
        console.log(performance.now() - started);`;
      return {
        figure: median(Array.from({ length: 9 }, () => inNewProcess(source))),
        detail: 'median of 9 processes',
      };
    },
  },
  {
    name: 'Longest wait for progress or abort',
    atMost: 100,
    unit: ' ms',
    measure: async () => ({
      figure: Math.max(await longestWait('sequential'), await longestWait('thread')),
      detail: 'sequential and thread',
    }),
  },
];
