import { AsianOptionSimulation, BlackScholesSimulation } from 'ulam';
import { MANY_ROUNDS, compare, fastest, formatSeconds, onOneCore } from '../measure.mjs';
import { python } from '../python.mjs';

const asian = new AsianOptionSimulation({ fixings: 252 });
const ONE_CORE = { backend: 'sequential', computeStats: false };
const TARGET_ERROR = 0.001;
const SEEDS = 5;

/** The mean time of a run that stops by itself at the target. A 68% interval is one standard error wide. */
async function secondsToTarget(options) {
  const stopping = { tolerance: { absolute: TARGET_ERROR }, confidence: 0.6827 };
  const started = performance.now();
  for (let seed = 0; seed < SEEDS; seed++) {
    const { stdError } = await asian.run(1e8, { ...ONE_CORE, ...stopping, ...options, seed });
    if (!(stdError <= TARGET_ERROR)) throw new Error(`The standard error is ${stdError}.`);
  }
  return (performance.now() - started) / 1000 / SEEDS;
}

/** Plain sampling would take a minute, so its time is scaled up from a million samples by the square-root law. */
async function plainSecondsToTarget() {
  const { executionTime, stdError } = await asian.run(1e6, { ...ONE_CORE, seed: 1 });
  return executionTime * (stdError / TARGET_ERROR) ** 2;
}

const againstPlain = (options) => async () => {
  const best = [Infinity, Infinity];
  for (let round = 0; round < 3; round++) {
    const times = [await secondsToTarget(options), await plainSecondsToTarget()];
    times.forEach((seconds, i) => (best[i] = Math.min(best[i], seconds)));
  }
  return { figure: best[1] / best[0], detail: best.map(formatSeconds).join(' against ') };
};

export default [
  {
    name: 'American put, against QuantLib',
    atLeast: 50,
    measure(n = 100_000, calibrationPaths = 25_000, nSteps = 50) {
      const terms = { spot: 36, strike: 40, rate: 0.06, optionType: 'put', exerciseType: 'american' };
      const put = new BlackScholesSimulation({ ...terms, nSteps, calibrationPaths });
      const peer = () => python('quantlib_american', { n, calibration: calibrationPaths, dates: nSteps });
      return compare(onOneCore(put, n), peer, { rounds: 7, agreement: 0.01 });
    },
  },
  {
    name: 'The built-in Asian option, against tiled NumPy',
    atLeast: 3,
    async measure(n = 40_000) {
      const numpy = await fastest([16, 64, 256].map((rows) => () => python('numpy_asian', { n, rows })));
      return compare(onOneCore(asian, n), numpy, MANY_ROUNDS);
    },
  },
  {
    name: 'Asian to an error of 0.001 with Sobol, against plain',
    atLeast: 50,
    measure: againstPlain({ sampling: 'sobol' }),
  },
  {
    name: 'Asian to an error of 0.001 with its control, against plain',
    atLeast: 300,
    measure: againstPlain({ control: true }),
  },
];
