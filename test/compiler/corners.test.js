// Corners of JavaScript that a compiler easily gets wrong. Each is met only by rare samples, so that the check of a
// run's first samples cannot catch the mistake. The plain function gives the expected values.
import { defineSimulation } from 'ulam';
import { expect, test } from 'vitest';
import { QUICKLY, expectAsPlain, samplesOf } from './support.js';

const isRare = (rng) => rng.random() < 0.02;

class Stack extends Array {}
const STACK = Stack.of(1, 2);
const LABELLED = Object.assign([1, 2], { at: () => 9 });
const RATES = Object.fromEntries(Array.from({ length: 30 }, (_, i) => [`scenario_${i}_yearly_rate`, i]));
const HEIR = Object.create({ 0: 8 });

test.for(
  Object.entries({
    'a record that gets a second name only in later turns': (rng) => {
      const current = { value: 0 };
      let [best, phase, sum] = [{ value: 0 }, 'search', 0];
      for (let i = 0; i < 50; i++) {
        current.value++;
        sum += best.value;
        if (phase === 'search') {
          best = { value: rng.random() };
          if (rng.random() < 0.001) phase = 'follow';
        } else best = current;
      }
      return sum;
    },
    'a comparator that breaks ties by the places before the sort': (rng) => {
      const teams = Array.from({ length: 12 }, (_, id) => ({ id, points: rng.random() }));
      if (isRare(rng)) for (const team of teams) team.points = Math.floor(3 * team.points);
      teams.sort((a, b) => b.points - a.points || teams.indexOf(a) - teams.indexOf(b));
      return teams.map(({ id }) => id);
    },
    'a comparator that reads a short array': (rng) => {
      const ids = [0, 1, 2, 3];
      const scores = ids.map(() => rng.random());
      if (isRare(rng)) ids.sort((a, b) => scores[ids.indexOf(a)] - scores[ids.indexOf(b)]);
      return ids;
    },
    'the text of NaN as a key': (rng) => new Set([String(isRare(rng) ? NaN : rng.random())]).has('NaN'),
    'an iterator that has ended': (rng) => {
      const set = new Set([1]);
      const values = set.values();
      let sum = 0;
      for (const value of values) sum += value;
      if (isRare(rng)) set.add(5);
      for (const value of values) sum += value;
      return sum;
    },
    'a set that shrinks while it is copied': (rng) => {
      const set = new Set([1, 2, 3]);
      return Array.from(set, () => isRare(rng) && set.delete(3)).length;
    },
    'functions made in the head of a loop': (rng) => {
      const readers = [];
      for (let i = 0, first = () => i; i < 3; readers.push(first, () => i), i++);
      return isRare(rng) ? rng.pick(readers)() : 0;
    },
    'a loop whose body makes a function and moves the counter': (rng) => {
      let sum = 0;
      turns: for (let i = 0; i < 40; i++) {
        [1, 2].forEach((weight) => (sum += weight * i));
        while (isRare(rng)) if (++i % 2) continue turns;
        if (isRare(rng)) i += 3;
      }
      return sum;
    },
    'fields and accessors that replace one another': (rng) => {
      let calls = 0;
      const first = {
        ...{ x: 1 },
        get x() {
          return 2;
        },
      };
      const second = {
        set x(value) {
          calls += value;
        },
        ...{ x: 1 },
      };
      return isRare(rng) ? [first.x, second.x, calls] : [0, 0, 0];
    },
    'a default that changes the spread array': (rng) => {
      const values = Array.from({ length: rng.integer(3, 5) }, () => (isRare(rng) ? undefined : 1));
      return ((a = values.pop(), ...rest) => a + rest.length)(...values);
    },
    'long labels that are never read': (rng) => {
      const claims = [];
      while (rng.random() < 0.9)
        claims.push({ label: `Claim ${claims.length} of ${rng.random()} dollars`, size: rng.random() });
      return claims.reduce((sum, { label, size }) => sum + (label ? size : 0), 0);
    },
    'long keys that a counter completes': (rng) => {
      let sum = 0;
      for (let i = 0; i < 30; i++) sum += RATES[`scenario_${i}_yearly_rate`] * rng.random();
      return sum;
    },
    'a subclass of Array': (rng) => isRare(rng) && STACK instanceof Stack,
    'unpacking a chosen field': (rng) => {
      const { [isRare(rng) ? 'a' : 'b']: value } = { a: 1, b: 2 };
      return value;
    },
    'a key that is split into numbers again': (rng) => {
      const key = `${rng.integer(-20, 20)},${isRare(rng) ? '-0' : rng.integer(0, 200)}`;
      const [x, y] = key.split(',');
      return [Number(x), parseInt(y), 1 / parseFloat(y), key.split('').length, key.split(',1').length];
    },
    'searches in text that draws have made': (rng) => {
      let flips = '';
      while (flips.length < 20 && rng.random() < 0.9) flips += rng.pick(['H', 'T']);
      const tests = [flips.includes('HHH'), flips.startsWith('TH'), flips.endsWith('TH'), flips.endsWith('')];
      return [
        ...tests,
        flips.indexOf('TT'),
        flips.indexOf(''),
        flips.slice(1, -1) === 'H',
        flips.split('T').length,
      ];
    },
  }),
)('%s', ([, sample]) => expectAsPlain(defineSimulation({ sample }), 600));

test.for(
  Object.entries({
    'may replace the method': (rng) => {
      const [chosen, other] = [rng.random() < 0.5 ? { f: () => 1 } : { f: () => 2, g: 1 }, () => 7];
      return chosen.f(isRare(rng) && (chosen.f = other));
    },
    'has named properties': (rng) => (isRare(rng) ? Object.keys(LABELLED).length : 0),
    'uses the array property': (rng) => (isRare(rng) ? LABELLED.at(0) : 0),
    'may choose an inherited key': (rng) => (isRare(rng) ? (HEIR[rng.integer(0, 2)] ?? 0) : 0),
    'hides the inherited': (rng) => {
      class Parent {
        static size = 1;
      }
      class Child extends Parent {}
      if (!isRare(rng)) Child.size = 5;
      return Child.size ?? 0;
    },
    'which every record inherits': (rng) => {
      const counts = Object.create(null);
      counts[rng.integer(0, 50)] = 1;
      return isRare(rng) && 'toString' in counts;
    },
    'deletes a getter': (rng) => {
      const record = {
        get x() {
          return 1;
        },
      };
      if (isRare(rng)) delete record.x;
      return record.x ?? 0;
    },
    'too long': (rng) => {
      const [a, b] = [1, 2].map((last) => `${isRare(rng) ? 1e15 : 1},${last}`);
      return a === b;
    },
    'has a fraction': (rng) => ({ 'x0.5': 1 })[`x${isRare(rng) ? 0.5 : rng.integer(0, 9)}`] ?? 0,
    'text that is not a whole number': (rng) => +`${rng.integer(0, 9)}${isRare(rng) ? '.5' : '0'}`,
  }),
)('a model is left plain if its reason is "%s"', async ([reason, sample]) => {
  const model = defineSimulation({ sample });
  const result = await model.run(600, QUICKLY);
  expect(result.metadata.reason).toContain(reason);
  expect(samplesOf(result)).toEqual(samplesOf(await model.run(600, { ...QUICKLY, compile: false })));
});

test.for([
  [
    'declares its parameter "x" again',
    (rng) => {
      function shadow(x, read = () => x) {
        // eslint-disable-next-line no-redeclare -- the corner under test
        var x = 2;
        return read() + x;
      }
      return isRare(rng) ? shadow(1) : 0;
    },
  ],
  [
    'a constructor function that the sample declares',
    (rng) => {
      function Point() {}
      return isRare(rng) && new Point().constructor === Point;
    },
  ],
])('is left to the plain function, and the reason has: %s', async ([reason, sample]) => {
  const { metadata } = await defineSimulation({ sample }).run(100, QUICKLY);
  expect(metadata.kernel).toBe('js');
  expect(metadata.reason).toContain(reason);
});

test('a model that returns too many records is told what to return instead', async () => {
  const sample = (rng) => Array.from({ length: 2049 }, () => ({ x: rng.random() }));
  const { metadata } = await defineSimulation({ sample }).run(2, QUICKLY);
  expect(metadata.reason).toMatch(/over 2048 records or arrays.*To fix this, return arrays of numbers/);
});
