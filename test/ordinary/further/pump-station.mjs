// Availability of a pumping station: two of three pumps and the power supply must work, with one repair crew.
import { defineSimulation } from 'ulam';

const HOURS_PER_YEAR = 24 * 365;
const COMPONENTS = [
  { name: 'pump-1', shape: 1.5, life: 1500, repair: 48 },
  { name: 'pump-2', shape: 1.5, life: 1500, repair: 48 },
  { name: 'pump-3', shape: 1.2, life: 900, repair: 72 },
  { name: 'power', shape: 1, life: 6000, repair: 8 },
];

const createRandom = (rng) => ({
  weibull: ({ shape, life }) => life * (-Math.log(rng.random())) ** (1 / shape),
  lognormal(median, sigma = 0.5) {
    let u, v, s;
    do {
      u = rng.random() * 2 - 1;
      v = rng.random() * 2 - 1;
      s = u * u + v * v;
    } while (s >= 1 || s === 0);
    return median * Math.exp(sigma * u * Math.sqrt((-2 * Math.log(s)) / s));
  },
});

function isWorking(parts) {
  const up = parts.filter((part) => part.state === 'up').map((part) => part.name);
  return up.includes('power') && up.filter((name) => name.startsWith('pump')).length >= 2;
}

export default defineSimulation({
  name: 'Pumps',
  params: { years: 1 },
  sample(rng, { years = 1 }) {
    const random = createRandom(rng);
    const horizon = years * HOURS_PER_YEAR;
    const parts = COMPONENTS.map((spec) =>
      Object.assign({}, spec, { state: 'up', next: random.weibull(spec) }),
    );
    const backlog = [];
    const outages = [];
    let clock = 0;

    while (clock < horizon) {
      const part = parts.reduce((soonest, other) => (other.next < soonest.next ? other : soonest));
      const until = Math.min(part.next, horizon);
      if (!isWorking(parts)) {
        const last = outages[outages.length - 1];
        if (last && last.end === clock) last.end = until;
        else outages.push({ start: clock, end: until });
      }
      clock = until;

      if (part.state === 'up') {
        part.state = 'waiting';
        part.next = Infinity;
        backlog[part.name === 'power' ? 'unshift' : 'push'](part);
      } else {
        part.state = 'up';
        part.next = clock + random.weibull(part);
      }
      if (backlog.length > 0 && !parts.some((other) => other.state === 'repair')) {
        const job = backlog.shift();
        job.state = 'repair';
        job.next = clock + random.lognormal(job.repair);
      }
    }

    let downtime = 0;
    for (const i in outages) downtime += outages[i].end - outages[i].start;
    return { availability: 1 - downtime / horizon, outages: outages.length, flawless: !outages.length };
  },
});
