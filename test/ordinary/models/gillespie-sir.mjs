// SIR epidemic by Gillespie's method, with propensity functions.
import { defineSimulation } from 'ulam';

const N = 300;
const BETA = 1.2;
const GAMMA = 0.5;
const PROPENSITIES = [(s, i) => (BETA * s * i) / N, (s, i) => GAMMA * i];
const STOICHIOMETRY = [
  [-1, 1, 0],
  [0, -1, 1],
];

function simulate(rng, initial, duration) {
  let state = initial;
  let t = 0;
  const history = [state];
  while (t < duration) {
    const rates = PROPENSITIES.map((rate) => rate(...state));
    const total = rates.reduce((a, b) => a + b, 0);
    if (total === 0) break;
    t += -Math.log(rng.random()) / total;
    const change = STOICHIOMETRY[rng.random() * total < rates[0] ? 0 : 1];
    state = state.map((count, k) => count + change[k]);
    history.push(state);
  }
  return history;
}

export default defineSimulation({
  name: 'SIR',
  params: { infected: 3, duration: 60 },
  sample(rng, { infected, duration }) {
    const history = simulate(rng, [N - infected, infected, 0], duration);
    return { size: history.at(-1)[2], peak: Math.max(...history.map((state) => state[1])) };
  },
});
