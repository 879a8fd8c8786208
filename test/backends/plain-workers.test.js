// Plain functions on workers: sent as text when they are self-contained, or imported through `module`.
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import * as ulam from 'ulam';
import { afterAll, beforeEach, describe, expect, test } from 'vitest';
import { ROOT, makeFolder, runCommand } from '../support/commands.js';
import { denyInspector } from '../support/engine.js';
import { expectSameBits, statisticsOf } from '../support/numbers.js';
import { project } from '../support/project.js';
import { waitForStartingThreads, watchThreads } from '../support/threads.js';

const { CompileError, MonteCarloSimulation, SimulationError, defineSimulation, normalCdf } = ulam;
const PLAIN = { seed: 1, nWorkers: 2, compile: false };
const PARALLEL = ['thread', 'process'];

waitForStartingThreads();
afterAll(ulam.closeWorkers);

/** Takes real time on any machine, so that `auto` finds threads worthwhile. */
function pause(ms) {
  for (const end = performance.now() + ms; performance.now() < end;);
}

/** With a pause of 0.5 ms, this is well over what repays threads. */
const LONG_RUN = 400;

function expectSameResult(actual, expected) {
  expected.columns.forEach(({ results }, i) => expectSameBits(actual.columns[i].results, results));
  expect(statisticsOf(actual)).toEqual(statisticsOf(expected));
}

async function expectSameOnWorkers(simulation, options = {}, n = 300) {
  const expected = await simulation.run(n, { ...PLAIN, ...options, backend: 'sequential' });
  for (const backend of PARALLEL) {
    const result = await simulation.run(n, { ...PLAIN, ...options, backend });
    expect(result.metadata).toMatchObject({ backend, kernel: 'js' });
    expectSameResult(result, expected);
  }
}

/** `make` must give a model in its first state. Resolves to the metadata of the run under `auto`. */
async function expectSameUnderAuto(make, n = LONG_RUN) {
  const expected = await (await make()).run(n, { ...PLAIN, backend: 'sequential' });
  const result = await (await make()).run(n, PLAIN);
  expectSameResult(result, expected);
  return result.metadata;
}

async function expectRefusal(running, message) {
  const error = await running.catch((caught) => caught);
  expect(error).toBeInstanceOf(CompileError);
  expect(error.message).toMatch(message);
}

const STRIKE = 0.3;
const payoff = (x) => Math.max(x - STRIKE, 0);
payoff.uses = () => [STRIKE];
const isEven = (k) => k === 0 || isOdd(k - 1);
const isOdd = (k) => k !== 0 && isEven(k - 1);
isEven.uses = () => [isOdd];
isOdd.uses = () => [isEven];

class Curve {
  constructor(rates) {
    this.rates = rates;
  }
  get last() {
    return this.rates.at(-1);
  }
  at(i) {
    return this.rates[i] ?? this.last;
  }
}

class Loan extends MonteCarloSimulation {
  curve = new Curve([0.01, 0.02]);
  shock = (rng) => rng.normal() * this.scale;
  log = new WeakRef(this);
  constructor(scale) {
    super('Loan', { years: 4 });
    this.scale = scale;
  }
  get floor() {
    return payoff(this.scale);
  }
  uses() {
    return [payoff];
  }
  singleSimulation(rng, { years }) {
    return { run: this.curve.at(rng.integer(0, years)) + this.shock(rng), name: this.floor };
  }
}

class LargeLoan extends Loan {
  get floor() {
    return 7;
  }
}

const DATA = {
  names: new Map([['a', { weight: 2 }]]),
  seen: new Set([1, 2]),
  table: Float64Array.of(1, -0, NaN),
  shared: new Float32Array(new SharedArrayBuffer(16), 4, 2).fill(3),
  memory: new Uint8Array(new SharedArrayBuffer(2)).fill(9).buffer,
  tagged: Object.assign([{ x: 1 }], { scale: 5 }),
  dictionary: Object.assign(Object.create(null), { a: 1 }),
  day: new Date(86_400_000),
  pattern: /^a+$/,
  big: 5n,
};
DATA.self = DATA;

const SELF_CONTAINED = {
  'a Map and a sort': defineSimulation({
    sample(rng) {
      const counts = new Map();
      for (const face of Array.from({ length: 9 }, () => rng.integer(1, 7)))
        counts.set(face, (counts.get(face) ?? 0) + 1);
      return [...counts.values()].sort((a, b) => b - a)[0];
    },
  }),
  recursion: defineSimulation({
    sample: (rng) => {
      const size = (depth) => (depth > 8 || rng.random() < 0.5 ? 1 : size(depth + 1) + size(depth + 1));
      return size(0);
    },
  }),
  'try and catch': defineSimulation({
    sample: function (rng) {
      try {
        return JSON.parse(rng.random() < 0.5 ? '{' : String(rng.normal()));
      } catch ({ name }) {
        return name.length;
      }
    },
  }),
  'an async function': defineSimulation({
    async sample(rng) {
      return { first: await Promise.resolve(rng.random()), pair: [rng.normal(), rng.normal()] };
    },
  }),
  'an inner class and a generator': defineSimulation({
    sample(rng) {
      class Walker {
        #position = 0;
        *steps() {
          for (let i = 0; i < 3; i++) yield (this.#position += rng.normal());
        }
      }
      return [...new Walker().steps()];
    },
  }),
  'methods, getters and fields': new Loan(0.5),
  'a subclass': new LargeLoan(2),
  'helpers with their own uses': defineSimulation({
    uses: () => [payoff, isEven, normalCdf],
    sample: (rng) => payoff(normalCdf(rng.normal())) + isEven(rng.integer(0, 9)),
  }),
  'functions and instances as parameters': defineSimulation({
    params: { payoff, shape: Math.sqrt, curve: new Curve([1, 2]) },
    prepare: () => ({ twice: (x) => 2 * x }),
    sample: (rng, p) => p.twice(p.shape(p.payoff(rng.random()))) + p.curve.at(5),
  }),
  'outer data of every kind': defineSimulation({
    uses: () => [DATA],
    sample: (rng) => [
      DATA.self.names.get('a').weight * rng.random(),
      DATA.seen.has(2),
      DATA.table[rng.integer(0, 2)],
      DATA.shared[1] + new Uint8Array(DATA.memory)[1],
      DATA.tagged.scale + DATA.tagged[0].x,
      'toString' in DATA.dictionary,
      DATA.day.getTime(),
      DATA.pattern.test('aa'),
      Number(DATA.big),
    ],
  }),
  'the built-in portfolio': new ulam.PortfolioSimulation({ years: 0.1, annualContribution: 100 }),
  'the built-in pi': new ulam.PiEstimationSimulation({ nPoints: 9 }),
  'the built-in option': new ulam.BlackScholesSimulation({ nSteps: 5 }),
  'the built-in paths': new ulam.BlackScholesPathSimulation({ nSteps: 5 }),
};

describe('a self-contained model', () => {
  test.for(Object.keys(SELF_CONTAINED))('has the same bits on workers: %s', (name) =>
    expectSameOnWorkers(SELF_CONTAINED[name]),
  );

  test('takes a function given for one run', () =>
    expectSameOnWorkers(SELF_CONTAINED['functions and instances as parameters'], {
      params: { payoff: (x) => x * x },
    }));

  test('streams, on workers and under auto', async () => {
    const model = defineSimulation({
      uses: () => [pause],
      sample(rng) {
        const draw = rng.random();
        if (draw < 1e-3) pause(0.2);
        return draw;
      },
    });
    const run = (backend) => model.run(1_200_007, { ...PLAIN, keepResults: false, backend });
    const expected = statisticsOf(await run('sequential'));
    for (const [backend, used] of [
      ['thread', 'thread'],
      ['process', 'process'],
      ['auto', 'thread'],
    ]) {
      const result = await run(backend);
      expect(result.metadata.backend).toBe(used);
      expect(statisticsOf(result)).toEqual(expected);
    }
  });

  test('with a large table is not audited after every sample', async () => {
    const table = new Float64Array(5e6).fill(2);
    const model = defineSimulation({ uses: () => [table], sample: (rng) => table[rng.integer(0, 5e6)] });
    let reports = 0;
    const { mean } = await model.run(20_000, { ...PLAIN, backend: 'thread', onProgress: () => reports++ });
    expect(mean).toBe(2);
    expect(reports).toBeLessThan(40);
  });

  test.for([...PARALLEL, 'auto'])('fails on %s at the same sample', async (backend) => {
    const model = defineSimulation({
      uses: () => [pause],
      sample(rng) {
        pause(0.5);
        if (rng.random() < 0.004) throw new RangeError('ruin');
        return 0;
      },
    });
    const fail = (where) => model.run(5000, { ...PLAIN, backend: where }).catch((caught) => caught);
    const [expected, error] = [await fail('sequential'), await fail(backend)];
    expect(expected.sampleIndex).toBeGreaterThan(100);
    expect(error).toBeInstanceOf(SimulationError);
    expect(error).toMatchObject({ sampleIndex: expected.sampleIndex, message: expected.message });
    expect(error.cause).toBeInstanceOf(RangeError);
  });

  test.for(PARALLEL)('that never ends can be aborted on %s', async (backend) => {
    const spins = defineSimulation({
      sample() {
        for (;;);
      },
    });
    const waits = defineSimulation({ sample: () => new Promise(() => {}) });
    for (const model of [spins, waits]) {
      await expectSameOnWorkers(SELF_CONTAINED.recursion);
      const signal = AbortSignal.timeout(100);
      await expect(model.run(9, { ...PLAIN, backend, signal })).rejects.toThrow(/timeout/);
    }
    await expectSameOnWorkers(SELF_CONTAINED.recursion);
  });
});

describe('auto', () => {
  const slow = defineSimulation({
    uses: () => [pause],
    sample(rng) {
      pause(0.5);
      return { value: rng.normal(), other: [rng.random(), rng.random()] };
    },
  });

  test('keeps a small job on the calling thread, and hands a large one over', async () => {
    expect((await expectSameUnderAuto(() => slow, 2)).reason).toMatch(
      /calling thread, as the job is too small/,
    );
    expect(await expectSameUnderAuto(() => slow)).toMatchObject({ backend: 'thread', nWorkers: 2 });
  });

  test('can be aborted after the handover', async (context) => {
    ulam.closeWorkers();
    const threads = watchThreads(context);
    const controller = new AbortController();
    const onProgress = (completed) => completed > 200 && threads.length > 0 && controller.abort('enough');
    await expect(slow.run(1e5, { ...PLAIN, onProgress, signal: controller.signal })).rejects.toBe('enough');
  });

  test('takes the rest back if the threads die', async (context) => {
    ulam.closeWorkers();
    const sabotage = (worker) => {
      const post = worker.postMessage.bind(worker);
      worker.postMessage = (message) =>
        message.args[0].block.end > 250 ? worker.terminate() : post(message);
    };
    watchThreads(context, sabotage);
    context.onTestFinished(() => void ulam.closeWorkers());
    expect((await expectSameUnderAuto(() => slow)).reason).toMatch(/calling thread.*workers in a row died/);
  });

  test('notices a copy that differs from the original, or fails where it does not', async (context) => {
    denyInspector(context);
    const Intl = { rate: 3 };
    const differs = defineSimulation({ uses: () => [pause], sample: () => (pause(0.5), Intl.rate ?? 0) });
    expect((await expectSameUnderAuto(() => differs)).reason).toMatch(/A worker got another value/);
    const fails = defineSimulation({
      uses: () => [pause],
      sample: (rng) => (pause(0.5), rng.random() < 0.02 ? Intl.rate.valueOf() : 0),
    });
    expect((await expectSameUnderAuto(() => fails)).reason).toMatch(/failed only on a worker/);
  });
});

describe('a model that cannot be sent', () => {
  beforeEach(denyInspector);
  const RATE = 0.05;
  const settings = { rate: 1, spread: 2 };
  const discount = (x) => x * RATE;
  const bound = payoff.bind(null);
  let calls = 0;
  class Secretive extends MonteCarloSimulation {
    #rate = 2;
    singleSimulation() {
      return this.#rate;
    }
  }
  const using = (uses, sample) => defineSimulation({ uses, sample });

  test.for([
    [
      'an unlisted constant',
      using(undefined, () => RATE),
      /`RATE` is defined outside it[^]*uses: \(\) => \[RATE\]/,
    ],
    [
      "a helper's constant",
      using(
        () => [discount],
        () => discount(1),
      ),
      /discount\.uses = \(\) => \[RATE\]/,
    ],
    [
      'a counter',
      using(
        () => [calls],
        () => ++calls,
      ),
      /changes `calls`[^]*return the value as an output/,
    ],
    ['a host global', using(undefined, () => process.pid), /`process` is defined outside[^]*`module`/],
    [
      'a bound function',
      using(
        () => [bound],
        () => bound(1),
      ),
      /bound function[^]*`module`/,
    ],
    ['a private field', new Secretive(), /`#rate` of `Secretive` is private[^]*`module`/],
  ])('because of %s runs under auto, and is refused by workers', async ([, model, message]) => {
    const { metadata } = await model.run(9, PLAIN);
    expect(metadata).toMatchObject({ backend: 'sequential', reason: expect.stringMatching(message) });
    for (const backend of PARALLEL) await expectRefusal(model.run(9, { ...PLAIN, backend }), message);
  });

  test.for([{ backend: 'thread' }, { compile: true }])('shows its line, given %o', (options) =>
    expectRefusal(
      using(undefined, (rng) => rng.random() * RATE).run(9, options),
      /\n {4}\(rng\) => rng\.random\(\) \* RATE\n {28}\^{4}\n\nTo fix this, list it/,
    ),
  );

  test('is stopped at a member that was left behind, even if it catches the error', async () => {
    const partly = using(
      () => [settings.rate],
      () => settings.rate * settings.spread,
    );
    await expectRefusal(
      partly.run(9, { ...PLAIN, backend: 'thread' }),
      /`spread`, which `uses` does not list/,
    );
    const curve = new Curve([1]);
    const computed = using(
      () => [curve],
      () => {
        try {
          return curve['RATES'.toLowerCase()][0];
        } catch {
          return 0;
        }
      },
    );
    await expectRefusal(computed.run(9, { ...PLAIN, backend: 'thread' }), /"rates" without naming it/);
  });
});

describe('a model that changes its state', () => {
  /** The first draw of one sample, by which a model can recognise it. */
  const drawOf = (index) => ulam.createRng(1, index).random();
  const changing = (state, change, mark) =>
    defineSimulation({
      uses: () => [pause, state, change, mark],
      sample(rng) {
        pause(0.5);
        return change(state, rng.random() === mark);
      },
    });
  const raiseFlag = (state, isMarked) => (state.flag ||= isMarked);
  class Counter extends MonteCarloSimulation {
    count = 0;
    uses = () => [pause];
    singleSimulation() {
      pause(0.5);
      return this.count++;
    }
  }

  test.for([
    ['a field', () => new Counter()],
    [
      'a parameter',
      () =>
        defineSimulation({ params: { n: 0 }, uses: () => [pause], sample: (_, p) => (pause(0.5), p.n++) }),
    ],
    ['an array', () => changing([], (list) => list.push(1))],
    ['a row of a table', () => changing([{ cells: [0] }], ([row]) => row.cells[0]++)],
    ['a typed array', () => changing(new Uint8Array(3), (bytes) => bytes[2]++)],
    ['shared memory', () => changing(new Int32Array(new SharedArrayBuffer(4)), (words) => words[0]++)],
    ['a Map', () => changing(new Map(), (map) => map.set(map.size, 0).size)],
    ['one flag, before the handover', () => changing({ flag: false }, raiseFlag, drawOf(2))],
    ['one flag, after the handover', () => changing({ flag: false }, raiseFlag, drawOf(200))],
    [
      'one flag that matters only much later',
      () => {
        const [state, early, late] = [{ flag: false }, drawOf(2), drawOf(300)];
        return defineSimulation({
          uses: () => [pause, state, early, late],
          sample(rng) {
            pause(0.5);
            const draw = rng.random();
            if (draw === early) state.flag = true;
            return draw === late && state.flag;
          },
        });
      },
    ],
  ])('in %s has the sequential answer under auto, and is refused by workers', async ([, make]) => {
    expect(await expectSameUnderAuto(make)).toMatchObject({
      backend: 'sequential',
      reason: expect.stringMatching(/The model changes .* Change a local copy/),
    });
    await expectRefusal(make().run(LONG_RUN, { ...PLAIN, backend: 'thread' }), /The model changes/);
  });
});

describe('module', () => {
  const LIBRARY = pathToFileURL(join(ROOT, 'dist/index.js'));
  const HEAD = `import { MonteCarloSimulation, defineSimulation } from '${LIBRARY}';
    const pause = ${pause};
    const url = import.meta.url;`;
  const HASH = `import { createHash } from 'node:crypto';
    const sample = (rng, { scale }) => scale * createHash('md5').update(String(rng.random())).digest()[0];`;

  /** Imports a new copy of a file, natively. The folder's name stops Vitest from transforming it. */
  function load(text) {
    return import(pathToFileURL(join(makeFolder(project, { 'dist/model.js': text }), 'dist/model.js')).href);
  }

  test.for([
    ['a default simulation', 'export default sim;', ''],
    ['a named simulation', 'export { sim as mine };', 'mine'],
    ['a definition', 'export const mine = { sample };', 'mine'],
    ['a function', 'export { sample };', 'sample'],
    ['no export', '', ''],
  ])('finds %s', async ([, exports, name]) => {
    const { holder } = await load(`${HEAD}${HASH}
      const sim = defineSimulation({ params: { scale: 1 }, sample, module: { url, ${name && `export: '${name}'`} } });
      export const holder = { sim };
      ${exports}`);
    await expectSameOnWorkers(holder.sim, { params: { scale: 3 } });
  });

  test('takes a URL, a path or a worker, with spaces and other signs in it', async () => {
    const path = join(
      makeFolder(project, { 'my models/é #1 100%.js': 'export default (rng) => rng.normal();' }),
      'my models/é #1 100%.js',
    );
    const url = pathToFileURL(path);
    for (const address of [path, url, url.href, () => new Worker(url, { type: 'module' })])
      await expectSameOnWorkers(
        defineSimulation({ sample: (rng) => rng.normal(), module: { url: address } }),
      );
    expect(globalThis.Worker).toBeUndefined();
  });

  test.for([
    ['module.exports = sample;', undefined],
    ['Object.assign(exports, { mine: sample });', 'mine'],
    ['exports.__esModule = true; exports.default = sample;', undefined],
  ])('reads CommonJS: %s', async ([exports, name]) => {
    const folder = makeFolder(project, { 'model.cjs': `const sample = (rng) => rng.normal(); ${exports}` });
    const module = { url: join(folder, 'model.cjs'), export: name };
    await expectSameOnWorkers(defineSimulation({ sample: (rng) => rng.normal(), module }));
  });

  test('rebuilds a class with the fields of the instance, or says why it cannot', async () => {
    const { Plain, Demanding, Child, Hidden, HiddenChild, instance } = await load(`${HEAD}
      export class Plain extends MonteCarloSimulation {
        module = { url, export: 'Plain' };
        constructor(scale = 1) { super('Plain', { shift: scale }); this.scales = [scale]; }
        singleSimulation(rng) { return this.scales[0] * rng.normal() + this.defaults.shift; }
      }
      export class Demanding extends Plain {
        module = { url, export: 'Demanding' };
        constructor({ scale }) { super(scale); }
      }
      export class Child extends Plain { singleSimulation() { return 1; } }
      export class Hidden extends MonteCarloSimulation {
        #scale;
        constructor(scale, name) { super(); this.#scale = scale; this.module = { url, export: name }; }
        singleSimulation(rng) { return this.#scale * rng.normal(); }
      }
      export class HiddenChild extends Hidden {}
      export const instance = new Hidden(4, 'instance');`);
    await Promise.all([new Plain(2), new Plain(5)].map((model) => expectSameOnWorkers(model)));
    for (const model of [new Demanding({ scale: 3 }), instance]) await expectSameOnWorkers(model);
    const onThread = (model) => model.run(1, { ...PLAIN, backend: 'thread' });
    for (const model of [new Hidden(2, 'Hidden'), new HiddenChild(2, 'HiddenChild')])
      await expectRefusal(onThread(model), /cannot rebuild a Hidden.*Export the instance/);
    await expectRefusal(onThread(new Child()), /Give each subclass its own `module`/);
  });

  test('is handed over by auto, and a sample may start a run of its own', async () => {
    const { sim } = await load(`${HEAD}
      const inner = defineSimulation({ sample: (rng) => rng.normal() });
      export const sim = defineSimulation({
        name: 'Outer',
        module: { url, export: 'sim' },
        sample: async (rng) => (pause(3), (await inner.run(3, { seed: rng.uint32(), compile: false })).mean),
      });`);
    expect((await expectSameUnderAuto(() => sim, 60)).backend).toBe('thread');
  });

  test.for([
    ['a variable of its file', 'count++', /two values|another value/],
    ['the largest draw so far', '(count = Math.max(count, rng.random()))', /two values|another value/],
    ['a field', 'this.count++', /two values|The model changes/],
    ['a field, once', '(this.count ||= +(rng.random() < 0.01))', /two values|The model changes/],
  ])('never hides a change to %s', async ([, expression, message]) => {
    const make = async () => {
      const { default: Model } = await load(`${HEAD} let count = 0;
        export default class extends MonteCarloSimulation {
          module = { url };
          count = 0;
          singleSimulation(rng) { pause(0.5); return ${expression}; }
        }`);
      return new Model();
    };
    expect((await expectSameUnderAuto(make)).reason).toMatch(message);
    await expectRefusal((await make()).run(LONG_RUN, { ...PLAIN, backend: 'thread' }), message);
  });

  test.for([...PARALLEL, 'auto'])('that leads nowhere is an error on %s', async (backend) => {
    const folder = makeFolder(project, {
      'other.js': 'export const rate = 1;',
      'broken.js': 'throw Error("oh");',
    });
    const run = (file) =>
      defineSimulation({
        sample: () => (pause(0.5), 1),
        module: { url: join(folder, file), export: 'rate' },
      }).run(LONG_RUN, { ...PLAIN, backend });
    await expectRefusal(run('absent.js'), /could not import file:.*absent\.js/);
    await expectRefusal(run('broken.js'), /could not import file:.*broken\.js: oh/);
    await expectRefusal(run('other.js'), /must export a simulation .* "rate".* It exports: rate\./);
  });

  test('must be absolute, or make a worker', async () => {
    const sample = () => 1;
    expect(() => defineSimulation({ sample, module: { url: './model.js' } })).toThrow(
      /must be an absolute URL/,
    );
    await expect(defineSimulation({ sample, module: { url: () => {} } }).run(1, PLAIN)).rejects.toThrow(
      /a function that made none/,
    );
  });

  describe('in the main script', () => {
    const runScript = (backend, start) => {
      const cwd = makeFolder(project, {
        'main.js': `${HEAD}
          const sim = defineSimulation({ module: { url }, sample: () => (pause(0.5), 1) });
          export default sim;
          const go = (n = 1e6) => sim.run(n, { backend: '${backend}', nWorkers: 2 }).then(
            ({ metadata }) => console.log(metadata.backend),
            (error) => console.log(error.name, error.message),
          );
          ${start}`,
      });
      return runCommand(process.execPath, ['main.js'], { cwd });
    };

    test.for([
      ['thread', 'go();'],
      ['process', 'await go();'],
      ['auto', 'await go();'],
      ['thread', 'setTimeout(go, 100);'],
      ['auto', "import('node:fs/promises').then((fs) => fs.stat('.')).then(() => go());"],
    ])('on %s, with `%s`, is told once to move the model', async ([backend, start]) => {
      expect(await runScript(backend, start)).toEqual({
        code: 0,
        stdout: expect.stringMatching(
          /^CompileError \S+main\.js calls run when it is imported.*file of its own\.\n$/,
        ),
        stderr: '',
      });
    });

    test.for(PARALLEL)('runs on %s if the call is guarded', async (backend) => {
      const guarded = "if (process.argv[1]?.endsWith('main.js')) await go(9);";
      expect(await runScript(backend, guarded)).toEqual({ code: 0, stdout: `${backend}\n`, stderr: '' });
    });
  });
});
