// GUM Supplement 1: calibrating a weight with air buoyancy.
import { defineSimulation } from 'ulam';

const { sqrt } = Math;
const AIR = 1.2;
const NOMINAL = 100_000;
const INPUTS = {
  reference: { dist: 'normal', value: 100_000, u: 0.05 },
  difference: { dist: 'normal', value: 1.234, u: 0.02 },
  air: { dist: 'rectangular', value: 1.2, u: 0.1 / sqrt(3) },
  weightDensity: { dist: 'rectangular', value: 8000, u: 1000 / sqrt(3) },
  referenceDensity: { dist: 'rectangular', value: 8000, u: 50 / sqrt(3) },
};

const draw = (rng, { dist, value, u }) =>
  dist === 'normal' ? rng.normal(value, u) : rng.uniform(value - u * sqrt(3), value + u * sqrt(3));
const measurand = (x) =>
  (x.reference + x.difference) * (1 + (x.air - AIR) * (1 / x.weightDensity - 1 / x.referenceDensity)) -
  NOMINAL;

export default defineSimulation({
  name: 'Mass',
  sample(rng) {
    return measurand(
      Object.fromEntries(Object.entries(INPUTS).map(([name, input]) => [name, draw(rng, input)])),
    );
  },
});
