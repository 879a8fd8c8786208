// Classes, collections and text, as people write them. The plain function gives the expected values.
import { CompileError, SimulationError, createRng, defineSimulation } from 'ulam';
import { describe, expect, test } from 'vitest';
import { failureOf } from '../support/failure.js';
import { QUICKLY, expectAsPlain, expectFormsAgree, samplesOf } from './support.js';

const MOVES = { sun: { sun: 0.8, rain: 0.2 }, rain: { rain: 0.5, snow: 0.1, sun: 0.4 }, snow: { rain: 1 } };
const PRICES = new Map(Array.from({ length: 40 }, (_, i) => [i * i - 7.5, i]));
const START = { stock: [3, 1], site: { open: true } };

function Walker(rng) {
  this.rng = rng;
  this.at = 0;
}
Walker.prototype.step = function () {
  return (this.at += this.rng.integer(-1, 2));
};

class Policy {
  constructor(limit) {
    this.limit = limit;
  }
  pays = (loss) => Math.min(loss, this.limit);
}
const POLICIES = [new Policy(0.2), new Policy(0.7)];

test.for(
  Object.entries({
    'a chain whose states have different keys': (rng) => {
      const days = {};
      let state = 'sun';
      for (let day = 0; day < 30; day++) {
        let u = rng.random();
        state = Object.entries(MOVES[state]).find(([, p]) => (u -= p) < 0)?.[0] ?? state;
        days[state] = (days[state] ?? 0) + 1;
      }
      return { last: state, first: Object.keys(days)[0], snow: days.snow ?? null };
    },
    'a walk that remembers its places as text': (rng) => {
      const [seen, visits] = [new Set(['0,0']), {}];
      for (let x = 0, y = 0, step = 0; step < 60; step++) {
        if (rng.random() < 0.5) x += rng.pick([-1, 1]);
        else y += rng.pick([-1, 1]);
        seen.add(`${x},${y}`);
        visits[x + ':' + y] = (visits[x + ':' + y] || 0) + 1;
      }
      return [seen.size, visits['0:0'] ?? 0, seen.has('-1,0')];
    },
    'a large map from outside': (rng) => {
      const key = rng.integer(0, 45) ** 2 - 7.5;
      return [PRICES.get(key) ?? -1, PRICES.size, [...PRICES.keys()].filter((other) => other < key).length];
    },
    'a constructor function that keeps rng': (rng) => {
      const walkers = Array.from({ length: rng.integer(1, 9) }, () => new Walker(rng));
      return Math.max.apply(
        null,
        walkers.map((walker) => walker.step() + walker.step()),
      );
    },
    'arrow fields of instances from outside': (rng) => rng.pick(POLICIES).pays(rng.random()),
    'a record with a getter, and bound methods': (rng) => {
      const { random } = rng;
      const account = {
        deposits: [],
        get total() {
          return this.deposits.reduce((a, b) => a + b, 0);
        },
        add(amount) {
          this.deposits.push(amount);
        },
      };
      const add = account.add.bind(account);
      while (account.total < 3) add(random());
      return account.deposits.length;
    },
    'deep copies of outer data': (rng) => {
      const copies = [structuredClone(START), JSON.parse(JSON.stringify(START))];
      rng.pick(copies).stock.push(5);
      return copies.map(({ stock, site }) => stock.length + site.open);
    },
    digits: (rng) => {
      const x = rng.pick([0.5, 1.5, 2.5, 1.005, 1.255, -0.001, 8.345, 1e21, NaN, rng.normal(), 3.5e-8]);
      return [+x.toFixed(2), Number(x.toFixed()), parseFloat(x.toFixed(7)), parseInt(Math.min(x, 9) * 3)];
    },
    'a path that a loop pushes': (rng, { years }) => {
      const [path, rows] = [[], []];
      for (let year = 0; year < years; year++) {
        path.push(rng.normal());
        if (year % 20 === 0) rows.push({ year, level: path.at(-1) > 0 ? 'high' : 'low' });
      }
      return { path, rows };
    },
    'nested outputs that may be null': (rng) => {
      const loss = rng.random() < 0.3 ? { size: rng.exponential(), parts: [1, rng.random()] } : null;
      return rng.random() < 0.1 ? null : { loss, kind: loss ? 'claim' : 'none' };
    },
    'a read outside an array that the model expects': (rng) => {
      const queue = [1, 2].slice(rng.random() < 0.02 ? 2 : 0);
      const next = queue[0];
      return next ? next : -1;
    },
    'an array that is written beyond its end': (rng) => {
      const counts = [];
      for (let i = 0; i < 9; i++) {
        const face = rng.integer(1, 7);
        counts[face] = (counts[face] || 0) + 1;
      }
      return [counts.length, counts[3] ?? 0];
    },
    'keys that each branch adds in its own order': (rng) => {
      const record = {};
      if (rng.random() < 0.5) Object.assign(record, { a: 1, b: 2 });
      else Object.assign(record, { b: 3, a: 4 });
      return Object.values(record)[0];
    },
    'a copy that is like its original': (rng) => {
      const first = [3, 1];
      let last = first;
      while (rng.random() < 0.5) last = last.slice();
      return last === first;
    },
    'a shuffle that is then sorted by a key with ties': (rng) => {
      const cards = rng.shuffle(Array.from({ length: 300 }, (_, id) => ({ id, suit: id % 4 })));
      return cards.sort((a, b) => a.suit - b.suit).reduce((hash, { id }) => (7 * hash + id) % 10007, 0);
    },
  }),
)('%s', ([, sample]) => expectAsPlain(defineSimulation({ params: { years: 50 }, sample })));

describe('room', () => {
  const rarelyLong = defineSimulation({
    sample(rng) {
      const rows = [];
      for (let i = rng.random() < 0.002 ? 900 : 2; i > 0; i--)
        rows.push(Array.from({ length: i }, () => rng.random()));
      return rows.at(-2)[0] + rows[0].length + rng.gamma(2);
    },
  });

  test.for(['sequential', 'thread'])('that runs out changes no sample, on %s', async (backend) => {
    const { results } = await expectAsPlain(rarelyLong, 3000, { backend });
    expect(Math.max(...results)).toBeGreaterThan(900);
  });

  test('is reused by each turn of a loop that keeps nothing', async () => {
    const sample = (rng) => {
      let sum = 0;
      for (let i = 0; i < 1e6; i++) sum += [1, 2, 3].filter((x) => x > 3 * rng.random()).length;
      return sum;
    };
    await expectAsPlain(defineSimulation({ sample }), 1);
  });

  test('that cannot be had leaves the whole run to the plain function', async () => {
    const model = defineSimulation({
      sample(rng) {
        const bytes = new Uint8Array(rng.random() < 0.1 ? 2e7 : 1);
        return bytes.length + bytes.at(-1);
      },
    });
    const result = await model.run(30, QUICKLY);
    expect(result.metadata.kernel).toBe('js');
    expect(result.metadata.reason).toContain('makes more elements than compiled code has memory for');
    expect(result.results.toSorted().at(-1)).toBe(2e7);
    expect(await failureOf(model.run(30, { ...QUICKLY, compile: true }))).toBeInstanceOf(CompileError);
  });

  test.for(['random', 'antithetic', 'sobol', 'latin-hypercube'])(
    'is the same one sample at a time, with %s sampling',
    async (sampling) => {
      for (const start of [0, 2 ** 32 - 700])
        expect(await expectFormsAgree(rarelyLong, { start, end: start + 1001 }, { sampling })).toBe(true);
    },
  );
});

describe('an index outside an array', () => {
  const first = Array.from({ length: 9999 }, (_, i) => i).find((i) => createRng(3, i).random() < 0.001);
  const run = (sample, options) => defineSimulation({ sample }).run(9999, { ...QUICKLY, ...options });

  test('that makes a NaN is warned of', async () => {
    const { metadata, firstNanIndex } = await run((rng) => 2 * [1, 2][rng.random() < 0.001 ? 2 : 0]);
    expect([metadata.kernel, firstNanIndex]).toEqual(['wasm', first]);
    expect(metadata.warnings).toEqual([
      expect.stringMatching(`The index 2 is outside the array .* sample ${first} gives NaN`),
    ]);
  });

  test('whose write is lost is warned of, and run as plain JavaScript', async () => {
    const sample = (rng) => {
      const bins = new Float64Array(2);
      bins[rng.random() < 0.001 ? 2 : 0] = 1;
      return bins[0];
    };
    const result = await run(sample);
    expect(samplesOf(result)).toEqual(samplesOf(await run(sample, { compile: false })));
    expect(result.metadata.warnings).toEqual([expect.stringContaining('ignores the write')]);
    expect(await failureOf(run(sample, { compile: true }))).toBeInstanceOf(SimulationError);
  });
});
