// Models as users write them, for real tools to rewrite.
import { MonteCarloSimulation, defineSimulation, normalCdf } from 'ulam';
import { FEE, afterFees, callPayoff } from './payoffs.js';

const DAYS = 12;
const MARKET = { rate: 0.03, volatility: 0.2 };
const square = (x) => x * x;

const barrier = defineSimulation({
  params: { spot: 100, strike: 98, floor: 85 },
  uses: () => [DAYS, MARKET, FEE, square, callPayoff, afterFees],
  sample(rng, { spot, strike, floor }) {
    const dt = 1 / DAYS;
    const drift = (MARKET.rate - square(MARKET.volatility) / 2) * dt;
    let price = spot;
    for (let day = 0; day < DAYS; day++) {
      price *= Math.exp(drift + MARKET.volatility * Math.sqrt(dt) * rng.normal());
      if (price < floor) return -FEE;
    }
    return afterFees(callPayoff(price, strike));
  },
});

const craps = defineSimulation({
  sample(rng) {
    function roll() {
      return rng.integer(1, 7) + rng.integer(1, 7);
    }
    const point = roll();
    switch (point) {
      case 7:
      case 11:
        return { won: true, rolls: 1 };
      case 2:
      case 3:
      case 12:
        return { won: false, rolls: 1 };
    }
    let rolls = 1;
    while (true) {
      const total = roll();
      rolls++;
      if (total !== point && total !== 7) continue;
      return { won: total === point, rolls };
    }
  },
});

const queue = defineSimulation({
  params: { servers: 3, customers: 20, policy: 'shortest', patience: [1, 2] },
  uses: () => [normalCdf],
  sample: (rng, { servers, customers, policy, patience: [low, high] }) => {
    const freeAt = new Array(servers).fill(0);
    const gap = (rate) => -Math.log(rng.random()) / rate;
    let now = 0;
    let waited = 0;
    let lost = 0;
    for (let i = 0; i < customers; i++) {
      now += gap(3);
      let chosen = 0;
      if (policy === 'shortest') {
        for (let k = 1; k < servers; k++) if (freeAt[k] < freeAt[chosen]) chosen = k;
      } else chosen = i % servers;
      const wait = Math.max(0, freeAt[chosen] - now);
      if (wait > low + (high - low) * normalCdf(rng.normal())) {
        if (++lost > 3) break;
      } else {
        waited += wait ** 2;
        freeAt[chosen] = now + wait + gap(1);
      }
    }
    return [waited, lost];
  },
});

class Insurer extends MonteCarloSimulation {
  retention = 2;
  constructor(premium) {
    super('Insurer', { capital: 3, years: 10 });
    this.premium = premium;
  }
  get income() {
    return this.premium - FEE;
  }
  uses() {
    return [FEE, square];
  }
  claim(rng) {
    return rng.random() < 0.6 ? Math.min(this.retention, square(rng.normal())) : 0;
  }
  singleSimulation(rng, params) {
    let { capital } = params;
    let year = 0;
    do {
      capital += this.income - this.claim(rng);
      if (capital < 0) return year;
    } while (++year < params.years);
    return capital;
  }
}

const birthdays = defineSimulation({
  params: { people: 23 },
  uses: () => [afterFees],
  sample(rng, { people }) {
    const counts = new Map();
    const count = (day) => counts.set(day, (counts.get(day) || 0) + 1);
    for (let i = 0; i < people; i++) count(rng.integer(0, 365));
    return afterFees(Array.from(counts.values()).sort((a, b) => b - a)[0]);
  },
});

/** It cannot be compiled, but it is self-contained. */
const lineage = defineSimulation({
  uses: () => [afterFees],
  sample(rng) {
    const generations = () => (rng.random() < 0.5 ? 1 + generations() : 0);
    return afterFees(generations());
  },
});

export const MODELS = { barrier, craps, queue, insurer: new Insurer(0.7), birthdays, lineage };

const SHOCKS = Float64Array.of(1, 2, 3);
export const unlisted = defineSimulation({ sample: (rng) => SHOCKS[rng.integer(0, 3)] });
export const partlyListed = defineSimulation({
  uses: () => [callPayoff],
  sample: (rng) => callPayoff(rng.random(), FEE),
});
