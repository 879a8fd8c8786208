import { readdirSync } from 'node:fs';
import { PortfolioSimulation, defineSimulation } from 'ulam';
import { againstNumpyAsian } from '../asian.mjs';
import { peer } from '../peers/javascript.mjs';
import { MANY_ROUNDS, compare, inNewProcess, median, onOneCore, timed } from '../measure.mjs';
import { python } from '../peers/python.mjs';

const gbm = defineSimulation({
  params: { initial: 10_000, drift: 0.07, volatility: 0.2, steps: 2520 },
  sample(rng, { initial, drift, volatility, steps }) {
    const dt = 1 / 252;
    let logReturn = 0;
    for (let i = 0; i < steps; i++)
      logReturn += (drift - volatility ** 2 / 2) * dt + volatility * Math.sqrt(dt) * rng.normal();
    return initial * Math.exp(logReturn);
  },
});

const ASIAN = { spot: 100, strike: 100, rate: 0.05, volatility: 0.2, steps: 252 };

function asianPayoff(rng, { spot, strike, rate, volatility, steps }) {
  const drift = (rate - (volatility * volatility) / 2) / steps;
  const scale = volatility / Math.sqrt(steps);
  let price = spot;
  let sum = 0;
  for (let i = 0; i < steps; i++) {
    price *= Math.exp(drift + scale * rng.normal());
    sum += price;
  }
  return Math.exp(-rate) * Math.max(sum / steps - strike, 0);
}

const asian = defineSimulation({ params: ASIAN, sample: asianPayoff });

function asianOnZiggurat(n) {
  const rng = { normal: peer('@stdlib/random-base-improved-ziggurat').factory({ seed: 1 }) };
  return timed(() => {
    let total = 0;
    for (let i = 0; i < n; i++) total += asianPayoff(rng, ASIAN);
    return total / n;
  });
}

/** gpu.js has only uniforms. Box and Muller's method gives it two normals for each pair. */
function asianOnGpuJs(n) {
  const { GPU } = peer('gpu.js');
  const kernel = new GPU({ mode: 'webasm' }).createKernel(
    function (drift, scale) {
      let price = 100;
      let sum = 0;
      for (let i = 0; i < 126; i++) {
        const radius = scale * Math.sqrt(-2 * Math.log(1 - Math.random()));
        const angle = 6.2831853 * Math.random();
        price *= Math.exp(drift + radius * Math.cos(angle));
        sum += price;
        price *= Math.exp(drift + radius * Math.sin(angle));
        sum += price;
      }
      return Math.exp(-0.05) * Math.max(sum / 252 - 100, 0);
    },
    { output: [n] },
  );
  return timed(() => kernel(0.03 / 252, 0.2 / Math.sqrt(252)).reduce((a, b) => a + b) / n);
}

const MODELS = new URL('../../examples/models/', import.meta.url);
const examples = readdirSync(MODELS).map((file) => new URL(file, MODELS));

/** The time to the first four samples, in a new process. With `isWarm`, it has compiled one other model. */
function firstRunMs(model, isWarm) {
  return inNewProcess(`
    import { PiEstimationSimulation, defineSimulation } from 'ulam';
    import model from ${JSON.stringify(model)};
    const options = { backend: 'sequential', computeStats: false, compile: true };
    const other = defineSimulation({ params: ${JSON.stringify(ASIAN)}, sample: ${asianPayoff} });
    await (${isWarm} ? other : new PiEstimationSimulation()).run(4, options);
    const started = performance.now();
    await model.run(4, options);
    console.log(performance.now() - started);`);
}

export default [
  {
    name: "A user's GBM, as a multiple of the built-in's time",
    atMost: 1.25,
    measure: (n = 10_000) => compare(onOneCore(new PortfolioSimulation(), n), onOneCore(gbm, n), MANY_ROUNDS),
  },
  {
    name: "A user's Asian option, against tiled NumPy",
    atLeast: 2.5,
    measure: () => againstNumpyAsian(asian),
  },
  {
    name: "A user's Asian option, against @stdlib's ziggurat",
    atLeast: 4,
    measure: (n = 50_000) => compare(onOneCore(asian, n), asianOnZiggurat(n)),
  },
  {
    name: "A user's Asian option, against gpu.js on WASM",
    atLeast: 10,
    measure: (n = 50_000) => compare(onOneCore(asian, n), asianOnGpuJs(n)),
  },
  {
    name: 'Five dice, against mcframework',
    atLeast: 100,
    async measure(n = 500_000) {
      const { default: dice } = await import(new URL('dice.mjs', MODELS));
      return compare(onOneCore(dice, n, { params: { nDice: 5 } }), () => python('mcframework_dice', { n }), {
        rounds: 4,
      });
    },
  },
  ...examples.map((url) => ({
    name: `The example ${url.pathname.split('/').pop()}, compiled against plain`,
    atLeast: 1,
    async measure() {
      const { default: model } = await import(url);
      const n = Math.ceil(1000 / (await onOneCore(model, 5000, { compile: false })()).seconds);
      return compare(...[true, false].map((compile) => onOneCore(model, n, { compile })));
    },
  })),
  ...[false, true].map((isWarm) => ({
    name: `Compiling an example as a process's ${isWarm ? 'second' : 'first'} model, the median`,
    atMost: 30,
    unit: ' ms',
    measure() {
      const times = examples.map((url) =>
        Math.min(...Array.from({ length: 7 }, () => firstRunMs(url, isWarm))),
      );
      return { figure: median(times), detail: times.map((ms) => ms.toFixed(0)).join(', ') };
    },
  })),
];
