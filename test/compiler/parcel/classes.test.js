// What does not compile still runs on workers, with the bits of one thread.
import { createHash } from 'node:crypto';
import { appendFileSync } from 'node:fs';
import util from 'node:util';
import {
  MonteCarloSimulation,
  blackScholesPrice,
  closeWorkers,
  createRng,
  defineSimulation,
  tCrit,
} from 'ulam';
import { afterAll, expect, test } from 'vitest';
import { makeFolder, runCommand, succeed } from '../../support/commands.js';
import { denyInspector } from '../../support/engine.js';
import { expectSameBits } from '../../support/numbers.js';
import { warningsAboutCode } from '../../support/warnings.js';
import { project } from '../../support/project.js';

afterAll(closeWorkers);

const OPTIONS = { seed: 1, nWorkers: 2, compile: false, computeStats: false };
const modelOf = (model) => (typeof model === 'function' ? defineSimulation({ sample: model }) : model);

async function expectSameOnThreads(model) {
  const expected = await modelOf(model).run(60, { ...OPTIONS, backend: 'sequential' });
  const found = await modelOf(model).run(60, { ...OPTIONS, backend: 'thread' });
  expected.columns.forEach(({ results }, i) => expectSameBits(found.columns[i].results, results));
  expect([found, expected].map(warningsAboutCode)).toEqual([undefined, undefined]);
}

const FEE = 0.25;
let definitions = 0;

class Account {
  static #RATES = [0.01, 0.02];
  static DEFAULT = 100;
  static {
    definitions++;
  }
  #balance;
  history = [];
  constructor(balance = Account.DEFAULT) {
    this.#balance = balance;
  }
  static open(rng) {
    return new this(Account.DEFAULT * (1 + Account.#pick(rng)));
  }
  static #pick(rng) {
    return Account.#RATES[rng.integer(0, 2)];
  }
  static holds(value) {
    return #balance in value;
  }
  get balance() {
    return this.#balance;
  }
  set balance(value) {
    this.#record();
    this.#balance = value;
  }
  get #fee() {
    return FEE * this.history.length;
  }
  #record() {
    this.history.push(this.#balance);
  }
  worth() {
    return this.#balance - this.#fee;
  }
  *[Symbol.iterator]() {
    yield* this.history;
  }
  save() {
    return process.pid;
  }
}
Account.DEFAULT = 120;

class Savings extends Account {
  bonus = () => this.balance / 10;
  constructor(balance) {
    super(2 * balance);
    this.kind = new.target.name;
  }
  static open(rng) {
    return super.open(rng);
  }
  worth() {
    return super.worth() + this.bonus();
  }
}
Savings.prototype.patched = function () {
  return this.kind.length;
};

function Particle(x) {
  this.x = x;
}
Particle.prototype.move = function (rng) {
  return (this.x += rng.normal());
};
function Heavy(x) {
  Particle.call(this, 3 * x);
}
Heavy.prototype = Object.create(Particle.prototype);

class Series extends Array {
  get total() {
    return this.reduce((a, b) => a + b, 0);
  }
}
class Tally extends Map {
  get(key) {
    return super.get(key) ?? -1;
  }
}
class Ruin extends Error {}
class Point {
  constructor(x, y) {
    Object.assign(this, { x, y });
  }
  up() {
    return this.y;
  }
}
const mixin = (Base) =>
  class extends Base {
    up() {
      return super.up() + FEE;
    }
  };
const Raised = mixin(Point);

function* walk(rng) {
  for (let x = 0; ;) yield (x += rng.normal());
}

const existing = new Savings(7);
existing.balance = 9;
const [series, tally, point] = [Series.of(1, 2, 3), new Tally([['a', 2]]), new Point(1, 2)];
const STATES = { up: Symbol('up'), down: Symbol('down') };
const STEPS = { [STATES.up]: 1, [STATES.down]: -1 };
const money = { [Symbol.toPrimitive]: () => 3 };
const TABLE = [{ cells: [1] }, { cells: [2] }];
const [ROW, MIXED] = [TABLE[1], { row: TABLE[1], walk }];
const MOVES = ['up'];
const bound = existing.worth.bind(existing);

class Base extends MonteCarloSimulation {
  static SCALE = 3;
  #shift;
  constructor(shift) {
    super();
    this.#shift = shift;
  }
  singleSimulation(rng) {
    return this.#shift + Base.SCALE * rng.random();
  }
}
class Child extends Base {
  singleSimulation(rng) {
    return super.singleSimulation(rng) * this.constructor.SCALE;
  }
}

const MODELS = {
  'inheritance, accessors, statics and private members'(rng) {
    const account = Savings.open(rng);
    account.balance += rng.normal();
    const kinds = [account instanceof Account, Account.holds(account), Account.holds({})];
    return [account.worth(), account.patched(), ...account, Object.keys(account).length, ...kinds];
  },
  'a copy of an object with private fields': (rng) =>
    Object.assign(new Account(1), new Account(rng.random())).balance,
  'an instance with private state': (rng) => [
    existing.worth() * rng.random(),
    existing instanceof Savings,
    ...existing,
  ],
  'a model with super, statics and private state': new Child(5),
  'constructor functions': (rng) => [new Heavy(1).move(rng), new Heavy(1) instanceof Particle],
  'subclasses of Array, Map and Error'(rng) {
    const scaled = series.map((x) => x * rng.random());
    return [scaled.total, tally.get('a'), tally.get('b'), new Ruin('lost') instanceof Error];
  },
  'a mixin': (rng) => new Raised(0, rng.random()).up(),
  'members that are listed, or named by data': () => [...Object.values(point), point[MOVES[0]]()],
  'a generator'(rng) {
    const [, second] = walk(rng);
    return second;
  },
  symbols: (rng) => STEPS[rng.random() < 0.5 ? STATES.up : STATES.down],
  'a row that is named by itself and through its table': () => [TABLE.indexOf(ROW), MIXED.row === TABLE[1]],
  'a conversion': () => money * 2,
  'a bound method': () => bound(),
  "ulam's exports": (rng) => [
    blackScholesPrice({ spot: 90 + 20 * rng.random(), strike: 100 }),
    tCrit(0.95, rng.integer(2, 9)),
    createRng(rng.uint32()).normal(),
  ],
  "Node's modules": (rng) => createHash('md5').update(util.format('%d', rng.random())).digest()[0],
};

test.for(Object.keys(MODELS))('workers run %s', async (name) => {
  await expectSameOnThreads(MODELS[name]);
  expect(definitions).toBe(1);
});

test('a change to private state is refused by workers', async () => {
  class Counter {
    #count = 0;
    next() {
      return this.#count++;
    }
  }
  const counter = new Counter();
  await expect(modelOf(() => counter.next()).run(9, { ...OPTIONS, backend: 'thread' })).rejects.toThrow(
    /The model changes/,
  );
});

test('what text cannot carry is refused, at the place that names it', async () => {
  class Parent {
    #x = 1;
    x = this.#x;
  }
  class Twice extends Parent {
    #x = 2;
    y = this.#x;
  }
  const weak = new WeakMap();
  const onThread = (sample) => modelOf(sample).run(9, { ...OPTIONS, backend: 'thread' });
  await expect(onThread(() => new Twice().x)).rejects.toThrow(/both declare `#x`[^]*rename one/);
  await expect(onThread(() => weak.has(Parent))).rejects.toThrow(
    /built-in[^]*classes\.test\.js:\d+[^]*`module`/,
  );
  const root = globalThis;
  await expect(onThread(() => root.Math.PI)).rejects.toThrow(/global object/);
  await expect(onThread(() => appendFileSync('', ''))).rejects.toThrow(/`appendFileSync` of node:fs/);
});

test('where only `uses` works, one list serves classes and their methods', async (context) => {
  denyInspector(context);
  const sample = (rng) => new Raised(0, rng.random()).up();
  await expectSameOnThreads(defineSimulation({ sample, uses: () => [Raised, FEE] }));
});

const PACKAGE = {
  'node_modules/scale/package.json': '{ "type": "module", "main": "index.js" }',
  'node_modules/scale/index.js': 'let table; export const scale = (x) => x * (table ??= [2])[0];',
};
const HEAD = "import { defineSimulation } from 'ulam'; import { scale } from 'scale';";
const CLI = `${project}/node_modules/ulam/dist/cli.js`;

test('the command has workers import its file, where text cannot carry the model', async () => {
  const cwd = makeFolder(project, {
    ...PACKAGE,
    'model.js': `${HEAD} export const mine = defineSimulation({ sample: (rng) => scale(rng.normal()) });`,
    'state.js': `${HEAD} let last = 0; export default defineSimulation({ sample: (rng) => (last = scale(last / 4) + rng.normal()) });`,
  });
  const flags = (file, backend) => [
    CLI,
    'run',
    file,
    ...`-n 99 --seed 1 --json --backend ${backend}`.split(' '),
  ];
  const [one, many] = await Promise.all(
    ['sequential', 'thread'].map(async (backend) =>
      JSON.parse(await succeed(process.execPath, flags('model.js', backend), { cwd })),
    ),
  );
  expect(many).toMatchObject({ mean: one.mean, metadata: { backend: 'thread' } });
  expect((await runCommand(process.execPath, flags('state.js', 'thread'), { cwd })).stderr).toMatch(
    /it changes `last`.*state\.js:1/,
  );
});
