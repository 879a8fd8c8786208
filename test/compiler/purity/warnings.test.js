import crypto, { randomInt } from 'node:crypto';
import { readdirSync } from 'node:fs';
import { MonteCarloSimulation, createRng, defineSimulation } from 'ulam';
import { defineMultilevel } from 'ulam/mlmc';
import { expect, test } from 'vitest';
import retirement from '../../ordinary/models/retirement-gaussian.mjs';
import { ROOT, makeFolder, succeed } from '../../support/commands.js';
import { denyInspector } from '../../support/engine.js';
import { project } from '../../support/project.js';
import { warningsAboutCode } from '../../support/warnings.js';

const PLAIN = { seed: 1, compile: false, backend: 'sequential' };

async function warningsOf(model, options = PLAIN) {
  const simulation =
    typeof model === 'function' ? defineSimulation({ params: { list: [1, 2] }, sample: model }) : model;
  return warningsAboutCode(await simulation.run(40, options));
}

const { random } = Math;
const jitter = () => Math.random() - 0.5;
const roll = (source = Math.random) => source();
const tools = { half: (x) => x / 2, noise: () => Math.random() };

class Die {
  constructor() {
    this.rolls = [];
  }
  cast(rng) {
    return this.rolls.push(rng.random());
  }
  cheat() {
    return Math.random();
  }
}

function shuffle(rng, items) {
  const i = rng.integer(0, items.length);
  [items[0], items[i]] = [items[i], items[0]];
  return items;
}

test.for([
  ['`Math.random()`', () => 2 * jitter()],
  ['`Math.random()`', () => new Die().cheat()],
  ['`Math.random()`', () => tools.noise()],
  ['`random()`', () => random()],
  ['`Math.random`', () => roll()],
  ['`globalThis.Math.random()`', () => globalThis.Math.random()],
  ['getRandomValues', () => globalThis.crypto.getRandomValues(new Uint8Array(1))[0]],
  ['random', () => randomInt(6)],
  ['random', () => crypto.randomBytes(1)[0]],
])('a draw from %s is named', async ([name, sample]) => {
  for (const options of [PLAIN, { seed: 1 }]) {
    const warnings = await warningsOf(sample, options);
    expect(warnings).toEqual([
      expect.stringMatching(/warnings\.test\.js:\d+.* will not repeat\. Draw from `rng`/),
    ]);
    expect(warnings[0]).toContain(name);
  }
});

test('so is one that is passed as a parameter', async () => {
  const model = defineSimulation({ params: { draw: Math.random }, sample: (_, { draw }) => draw() });
  expect(await warningsOf(model)).toEqual([expect.stringContaining('draws from `params.draw`')]);
});

test('and a generator that was made outside the sample', async () => {
  const generator = createRng(1);
  expect(await warningsOf(() => generator.random())).toEqual([
    expect.stringContaining('draws from `generator`'),
  ]);
});

let calls = 0;
const count = () => ++calls;
const totals = { wins: 0 };
const log = [];
const scratch = new Float64Array(2);
const memo = new Map();
const deck = Array.from({ length: 52 }, (_, i) => i);
const people = [{ age: 1 }];
const die = new Die();
const ticket = new (class {
  #number = 0;
  take() {
    return this.#number++;
  }
})();
class Counting extends MonteCarloSimulation {
  seen = 0;
  tick() {
    return this.seen++;
  }
  singleSimulation() {
    return this.tick();
  }
}

test.for([
  ['calls', () => count()],
  ['totals', (rng) => (rng.random() < 1e-9 ? totals.wins++ : 0)],
  ['log', () => log.push(1)],
  ['scratch', (rng) => (scratch[0] = rng.random())],
  ['memo', () => memo.set(1, 2).size],
  ['params.list', (_, params) => params.list[0]++],
  ['list', (_, { list }) => list.reverse()[0]],
  ['this.seen', new Counting()],
  ['deck', (rng) => shuffle(rng, deck)[0]],
  ['people', () => people.map((person) => person.age++)],
  ['die.rolls', (rng) => die.cast(rng)],
  ['this.#number', () => ticket.take()],
])('a change to %s is named', async ([name, model]) => {
  const warnings = await warningsOf(model);
  expect(warnings).toEqual([expect.stringMatching(/Unless it is only a cache.* will not repeat\. Make it/)]);
  expect(warnings[0]).toContain(`\`${name}\``);
});

const vectors = { add: (a, b) => a + b, sort: (list) => [...list].sort() };

test.for(
  Object.entries({
    'objects made in the sample': (rng) => new Die().cast(rng),
    'a copy': (rng) => shuffle(rng, [...deck])[0] + deck.slice().sort()[0],
    'a parameter that is replaced by its copy': (_, { list }) => ((list = [...list]), list.push(1)),
    'a local variable with an outer name'() {
      const log = [];
      let calls = 0;
      [1, 2].forEach((x) => log.push((calls += x)));
      return calls;
    },
    'a default that is not used': (rng) => roll(() => rng.random()),
    'an unused neighbour': (rng) => tools.half(rng.random()),
    'methods that only share a name': (rng) => vectors.add(1, vectors.sort([rng.random()])[0]),
    "a Math of the user's own": (
      (Math) => () =>
        Math.random()
    )({ random: () => 4 }),
  }),
)('there is no warning for %s', async ([, sample]) => expect(await warningsOf(sample)).toBeUndefined());

test('nor for the ordinary models that are pure', async () => {
  for (const file of readdirSync(`${ROOT}/test/ordinary/models`).filter(
    (name) => !name.startsWith('retirement'),
  )) {
    const { default: model } = await import(`${ROOT}/test/ordinary/models/${file}`);
    expect(await warningsOf(model), file).toBeUndefined();
  }
});

test('the text alone is enough, where outer values cannot be read', async (context) => {
  denyInspector(context);
  expect(await warningsOf(() => log.push(calls++ + Math.random()))).toEqual(
    ['`Math.random()`', '`log`', '`calls`'].map((name) => expect.stringContaining(name)),
  );
});

test('a spare normal is named in the result, its text and the command', async () => {
  const message =
    /keeps a normal in `spare` \(at test.ordinary.models.retirement-gaussian\.mjs:10\).* will not repeat\. Use `rng\.normal\(\)`/;
  const result = await retirement.run(9);
  expect(warningsAboutCode(result)).toEqual([expect.stringMatching(message)]);
  expect(String(result)).toMatch(message);
  const args = ['dist/cli.js', 'run', 'test/ordinary/models/retirement-gaussian.mjs', '-n', '9'];
  expect(await succeed(process.execPath, args, { cwd: ROOT })).toMatch(message);
});

test('a package gets a warning only if a sample fails to repeat', async () => {
  const cwd = makeFolder(project, {
    'node_modules/dice/index.js': `const { random } = Math; let calls = 0;
      exports.roll = (source = random) => (calls++, source());`,
    'main.js': `import dice from 'dice'; import { defineSimulation } from 'ulam';
      for (const sample of [(rng) => dice.roll(() => rng.random()), () => dice.roll()])
        console.log(String((await defineSimulation({ sample }).run(900)).metadata.warnings));`,
  });
  expect(await succeed(process.execPath, ['main.js'], { cwd })).toMatch(
    /^undefined\nThe model gave two values.*`dice\.roll`/,
  );
});

test('a multilevel result has each warning once', async () => {
  const model = defineMultilevel({ levels: [1, 0.5], sample: () => ({ fine: jitter(), coarse: jitter() }) });
  const result = await model.run({ counts: [20, 20], seed: 1 });
  expect(result.metadata.warnings).toEqual([expect.stringContaining('`Math.random()`')]);
  expect(String(result).split('Warning: The model draws')).toHaveLength(2);
});
