import { AsianOptionSimulation, BlackScholesSimulation } from 'ulam';
import { againstNumpyAsian } from '../asian.mjs';
import { compare, onOneCore } from '../measure.mjs';
import { python } from '../peers/python.mjs';

const asian = new AsianOptionSimulation({ fixings: 252 });
const ONE_CORE = { backend: 'sequential', computeStats: false };
const TARGET_ERROR = 0.001;
const SEEDS = 5;

/** The mean time of a run that stops by itself at the target. A 68% interval is one standard error wide. */
async function toTarget(options) {
  const stopping = { tolerance: { absolute: TARGET_ERROR }, confidence: 0.6827 };
  const started = performance.now();
  let value = 0;
  for (let seed = 0; seed < SEEDS; seed++) {
    const { mean, stdError } = await asian.run(1e8, { ...ONE_CORE, ...stopping, ...options, seed });
    if (!(stdError <= TARGET_ERROR)) throw new Error(`The standard error is ${stdError}.`);
    value += mean / SEEDS;
  }
  return { seconds: (performance.now() - started) / 1000 / SEEDS, value };
}

/** Plain sampling would take a minute, so its time is scaled up from a million samples by the square-root law. */
async function plainToTarget() {
  const { executionTime, mean, stdError } = await asian.run(1e6, { ...ONE_CORE, seed: 1 });
  return { seconds: executionTime * (stdError / TARGET_ERROR) ** 2, value: mean };
}

const againstPlain = (options) => () => compare(() => toTarget(options), plainToTarget, { rounds: 3 });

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
    atLeast: 4,
    measure: () => againstNumpyAsian(asian),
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
