import { closeWorkers, createRng, defineSimulation } from 'ulam';
import { afterAll, beforeEach, describe, expect, test } from 'vitest';
import { FEE, callPayoff } from '../../platform/app/payoffs.js';
import { makeFolder, runDeno, succeed } from '../../support/commands.js';
import { denyInspector } from '../../support/engine.js';
import { failureOf } from '../../support/failure.js';
import { project } from '../../support/project.js';
import { needTool } from '../../support/tools.js';

afterAll(closeWorkers);

const WAYS = [{ compile: true }, { compile: false, backend: 'thread', nWorkers: 1 }];
const DRAW = createRng(1, 0).random();
const firstValue = async (definition, way) =>
  (await defineSimulation(definition).run(1, { seed: 1, ...way })).mean;
const scaledBy = (scale) => (x) => scale * x;

describe.for(WAYS)('the engine, given %o,', (way) => {
  test("reads imports, a factory's arguments, and functions in data", async () => {
    const steps = [scaledBy(2), scaledBy(3)];
    const sample = (rng) => callPayoff(steps[0](steps[1](rng.random())), -FEE);
    expect(await firstValue({ sample }, way)).toBe(2 * (3 * DRAW) + 0.25);
  });

  test('reads values anew for each run', async () => {
    let rate = 1;
    const model = defineSimulation({ sample: () => rate });
    for (rate of [2, -0.5]) expect((await model.run(1, way)).mean).toBe(rate);
  });

  test("takes the user's variable before a global of that name", async () => {
    const [isFinite, Math] = [() => 7, { abs: () => 1 }];
    expect(await firstValue({ sample: (rng) => isFinite(rng.random()) + Math.abs(-5) }, way)).toBe(8);
  });
});

test('a job holds only the values that the model names', async () => {
  const [rate, password] = [0.123456, 'swordfish'];
  const logIn = () => password;
  let sent;
  const backend = {
    name: 'spy',
    async run(job) {
      sent = JSON.stringify(job.kernel);
      throw new Error(logIn());
    },
  };
  await failureOf(defineSimulation({ sample: () => rate * FEE }).run(1, { compile: false, backend }));
  expect(sent).toContain('0.123456');
  expect(sent).not.toMatch(/swordfish|callPayoff/);
});

describe.for(WAYS)('with only `uses`, given %o,', (way) => {
  beforeEach(denyInspector);
  const [LOW, HIGH, SHIFT] = [1, 3, 5];
  const spread = (u) => LOW + (HIGH - LOW) * u;
  const sample = (rng) => spread(rng.random()) + SHIFT;

  test('each message has all the missing names that can be seen, and one list serves the helpers', async () => {
    const remedyFor = async (uses) => (await failureOf(firstValue({ sample, uses }, way))).message;
    expect(await remedyFor(undefined)).toContain('`uses: () => [spread, SHIFT]`');
    expect(await remedyFor(() => [spread, SHIFT])).toContain('`uses: () => [spread, SHIFT, LOW, HIGH]`');
    expect(await firstValue({ sample, uses: () => [spread, SHIFT, LOW, HIGH] }, way)).toBe(1 + 2 * DRAW + 5);
  });

  test('a name that means something else in a helper is never taken from the list', async () => {
    const scale = 2;
    const [twice, thrice] = [scaledBy(scale), scaledBy(3)];
    const both = { sample: (rng) => twice(thrice(rng.random())), uses: () => [twice, thrice, scale] };
    await expect(firstValue(both, way)).rejects.toThrow(/`scale` may mean something else/);
    const one = { sample: (rng) => thrice(rng.random()), uses: () => [thrice, scale] };
    await expect(firstValue(one, way)).rejects.toThrow(/`uses`/);
  });
});

describe('other hosts', () => {
  const BODY = `const RATE = 3;
    const scale = (x) => RATE * x;
    defineSimulation({ sample: (rng) => scale(rng.random()) }).run(1, { seed: 1 })
      .then(({ mean, metadata }) => console.log(mean, metadata.kernel, metadata.reason));`;
  const cwd = makeFolder(project, {
    'main.js': `import { defineSimulation } from 'ulam'; ${BODY}`,
    'main.cjs': `const { defineSimulation } = require('ulam'); ${BODY}`,
    'thread.cjs': "new (require('node:worker_threads').Worker)('./main.js');",
    // As Jest does, it loads the library and the model into a context of their own.
    'context.cjs': `const { compileFunction, createContext } = require('node:vm');
      const parsingContext = createContext({ process, console, performance, structuredClone, setTimeout, clearTimeout,
        AbortController, TextEncoder, TextDecoder, URL, atob });
      const load = (file) => {
        const [exports, { createRequire, isBuiltin }] = [{}, require('node:module')];
        compileFunction(require('node:fs').readFileSync(file, 'utf8'), ['exports', 'require', '__filename'], { parsingContext })(
          exports, (name) => (isBuiltin(name) ? require(name) : load(createRequire(file).resolve(name))), file);
        return exports;
      };
      load(require.resolve('./main.cjs'));`,
  });
  const SCRIPT = `var { defineSimulation } = require('ulam'); ${BODY.replace('const', 'var')}`;

  test.for([['main.cjs'], ['thread.cjs'], ['context.cjs'], ['-e', SCRIPT]])(
    'Node compiles from %s',
    async (args) => {
      expect(await succeed(process.execPath, args, { cwd })).toContain(`${3 * DRAW} wasm`);
    },
  );

  test("Node's permission model leaves the plain function, and a remedy", async () => {
    const flag = process.allowedNodeEnvironmentFlags.has('--permission')
      ? '--permission'
      : '--experimental-permission';
    const printed = await succeed(process.execPath, [flag, '--allow-fs-read=*', 'main.js'], { cwd });
    expect(printed).toMatch(new RegExp(`^${3 * DRAW} js .*uses: \\(\\) => \\[scale\\]`));
  });

  test('Deno is not made to ask for a permission', async (context) => {
    const deno = needTool(context, '.bin/deno');
    expect(await runDeno(deno, { cwd })).toMatch(/ js .*`--allow-sys`/);
    expect(await runDeno(deno, { cwd }, '--allow-sys')).toContain(`${3 * DRAW} wasm`);
  });
});
