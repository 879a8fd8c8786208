import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { AsianOptionSimulation, BlackScholesSimulation, PortfolioSimulation } from 'ulam';
import { expect, test } from 'vitest';
import { makeFolder, runCommand } from '../support/commands.js';
import { project } from '../support/project.js';

const command = join(project, 'node_modules/ulam/dist/cli.js');
const cwd = makeFolder(project, {
  'model.js': `import { defineSimulation } from 'ulam';
    export default defineSimulation({
      params: { seed: 1, noLoss: false, weights: [1], tax: { rate: 0 }, label: 'x' },
      sample: (rng, p) => ({ '=cmd()': p.seed + p.noLoss + p.weights.length + p.tax.rate, 'a,"b"': [rng.random()] }),
    });`,
  'class.cjs': `const { MonteCarloSimulation } = require('ulam');
    exports.Seven = class extends MonteCarloSimulation { singleSimulation() { return 7; } };`,
  'text.js': `const LABELS = ['=1+1', '007', 'a,"b"', null];
    export default { sample: (rng) => ({ kind: LABELS[rng.integer(0, 4)], cost: { x: rng.random() < 0.5 ? null : 2 } }) };`,
  'site.js': `export default { params: { where: 1, native: true }, sample: (_, p) => p.where + p.native };`,
  'throws.js': 'export default { sample() { throw new Error("no luck"); } };',
  'empty.js': 'export const x = 1;',
  'broken.js': 'export default {',
});
const ulam = (line) => runCommand(process.execPath, [command, ...line.split(' ')], { cwd });
const json = async (line) => JSON.parse((await ulam(`${line} --json`)).stdout);

test('run prints statistics and a histogram that holds every sample', async () => {
  const { code, stdout } = await ulam('run portfolio -n 2000 --seed 42');
  const result = await new PortfolioSimulation().run(2000, { seed: 42 });
  expect(code).toBe(0);
  expect(stdout).toContain(String(result).split('\n').slice(1, -1).join('\n'));
  const shares = [...stdout.matchAll(/ (\d+\.\d)%/g)].map(([, share]) => Number(share));
  expect(Math.abs(shares.reduce((a, b) => a + b) - 100)).toBeLessThan(0.05 * shares.length);
});

test('sampling, controls, tolerances, traces and validation are flags', async () => {
  const options = {
    seed: 5,
    params: { fixings: 4 },
    sampling: 'sobol',
    control: true,
    tolerance: { relative: 0.001 },
  };
  const result = await new AsianOptionSimulation().run(1e5, options);
  const line = 'run asian --seed 5 --fixings 4 --sampling sobol --relative-tolerance 0.001 --trace --control';
  const { mean, nSimulations } = result;
  for (const control of ['', ' geometric', ` geometric=${result.metadata.control.mean}`])
    expect(await json(line + control)).toMatchObject({
      mean,
      nSimulations,
      converged: true,
      trace: result.convergenceTrace(15),
    });
  const validated = await Promise.all(
    ['merton --validate', 'merton --validate 5', 'lookback --validate'].map((rest) =>
      ulam(`run ${rest} -n 999 --seed 1`),
    ),
  );
  expect(validated.map(({ code, stdout }) => [code, /passed|FAILED|Not validated/.exec(stdout)[0]])).toEqual([
    [0, 'passed'],
    [1, 'FAILED'],
    [1, 'Not validated'],
  ]);
});

test('a Greek that is undefined is named, in print and in JSON', async () => {
  const line = 'run black-scholes --maturity 0 --n-steps 1 -n 100 --greeks';
  expect((await ulam(line)).stdout).toContain('Warning: The delta and gamma are undefined');
  expect((await json(line)).metadata.warnings[0]).toContain('gamma are undefined');
});

test('Greeks, bands and the exercise boundary are what the library gives', async () => {
  const american = new BlackScholesSimulation({ optionType: 'put', exerciseType: 'american', nSteps: 4 });
  const line = 'run black-scholes --option-type put --exercise-type american --n-steps 4 -n 999 --seed 5';
  expect(await json(`${line} --greeks`)).toMatchObject(await american.calculateGreeks(999, { seed: 5 }));
  expect((await json(`${line} --boundary`)).prices[3]).toBe(
    (await american.exerciseBoundary({ seed: 5 })).prices[3],
  );
  const { percentiles } = await new PortfolioSimulation().percentileBands(99, { seed: 5, intervals: 2 });
  expect(await json('run portfolio -n 99 --seed 5 --bands 2')).toMatchObject({
    times: [0, 5, 10],
    percentiles,
  });
  expect(await ulam('run pi --greeks')).toMatchObject({
    code: 1,
    stderr: expect.stringContaining('--greeks needs an option'),
  });
  expect((await ulam('run asian --greeks --control')).stderr).toContain('cannot be used with');
});

test('options that are already running have flags, and so have the bumps of Greeks', async () => {
  for (const [line, params] of [
    ['asian --past-fixings 101,99.5', { pastFixings: [101, 99.5] }],
    ['asian --past-fixings 101', { pastFixings: [101] }],
    ['lookback --past-extreme 90', { pastExtreme: 90 }],
  ])
    expect((await json(`run ${line} -n 9`)).metadata.params).toMatchObject(params);
  const greeks = await new AsianOptionSimulation({ fixings: 2 }).calculateGreeks(99, {
    seed: 5,
    bumpPct: 0.03,
    timeBumpDays: 7,
  });
  const line = 'run asian --fixings 2 -n 99 --seed 5 --bump-pct 0.03 --time-bump-days 7';
  expect(await json(`${line} --greeks`)).toMatchObject(greeks);
  expect((await ulam(line)).stderr).toContain('--bump-pct needs --greeks');
});

test('formula prints the exact price, and finds the implied volatility', async () => {
  expect((await ulam('formula')).stdout).toMatch(/Price +10\.45058357\n +Delta +0\.63683065/);
  expect((await json('formula --option-type put --price 5.573526022256968')).impliedVolatility).toBeCloseTo(
    0.2,
    12,
  );
});

test('parameters are flags, in either spelling', async () => {
  const params = { optionType: 'put', nSteps: 3, rate: -0.01 };
  const { mean } = await new BlackScholesSimulation().run(1000, { seed: 5, params });
  const printed = await json(
    'run black-scholes -n 1e3 --seed 5 --option-type put --nSteps=3 --rate -0.01 --backend thread',
  );
  expect(printed).toMatchObject({ mean, metadata: { params, backend: 'thread' } });
  expect((await json('run portfolio -n 5 --no-use-gbm')).metadata.params.useGbm).toBe(false);
  expect((await json('run pi -n 5 --antithetic')).metadata.params.antithetic).toBe(true);
});

test("a model file's parameters are flags, even those whose names are taken", async () => {
  const printed = await json(
    'run ./model.js -n 3 --seed 9 --param-seed 10 --noLoss --weights 1,2 --tax {"rate":0.5}',
  );
  expect(printed).toMatchObject({ mean: 13.5, metadata: { seed: { entropy: '9' } } });
  expect((await json('run class.cjs -n 3')).mean).toBe(7);
});

test('text has shares, and stays text in --out, where null is an empty cell', async () => {
  const { stdout } = await ulam('run ./text.js -n 200 --seed 1 --out text.csv');
  const [header, ...rows] = readFileSync(join(cwd, 'text.csv'), 'utf8').slice(0, -1).split('\n');
  expect(header).toBe('kind,cost.x');
  const cells = [`"'=1+1"`, '"007"', '"a,""b"""', ''];
  expect(new Set(rows)).toEqual(new Set(cells.flatMap((cell) => [`${cell},`, `${cell},2`])));
  expect(stdout).toMatch(new RegExp(`007 +${rows.filter((row) => row.includes('007')).length} +[\\d.]+%`));
});

test('--out saves every digit, and names stay text in a spreadsheet', async () => {
  const printed = await json('run ./model.js -n 3 --percentiles 0 --out samples.csv');
  const [header, ...rows] = readFileSync(join(cwd, 'samples.csv'), 'utf8').trimEnd().split('\n');
  expect(header).toBe(`'=cmd(),"a,""b""[0]"`);
  expect(rows).toHaveLength(3);
  expect(Math.min(...rows.map((row) => Number(row.split(',')[1])))).toBe(
    printed.outputs['a,"b"'][0].percentiles[0],
  );
  expect(readdirSync(cwd).filter((name) => name.endsWith('.tmp'))).toEqual([]);
});

test.for([
  ['run portfolo', /Did you mean "portfolio"/],
  ['run portfolio --yeers 3', /Did you mean --years/],
  ['run portfolio --years ten', /--years.*Write a number/],
  ['run portfolio --years 1,5', /Write a number/],
  ['run portfolio --volatility -1', /volatility must be/],
  ['run portfolio 1000', /too many arguments/],
  ['run pi -n 0', /n must be an integer of at least 1/],
  ['run pi --seed 1.5', /non-negative integer/],
  ['run pi --backend gpu', /Allowed choices/],
  ['run pi --out missing/x.csv', /folder does not exist/],
  ['run ./absent.js', /no file/],
  ['run ./empty.js', /exports no simulation/],
  ['run ./broken.js', /Could not load/],
  ['run ./throws.js', /Sample 0 failed: no luck/],
])('%s fails without a stack trace', async ([line, message]) => {
  const { code, stdout, stderr } = await ulam(line);
  expect([code, stdout]).toEqual([1, '']);
  expect(stderr).toMatch(message);
  expect(stderr).not.toMatch(/\n\s+at /);
});

test('help lists the models, and the parameters of one', async () => {
  expect(await ulam('run --help')).toMatchObject({
    code: 0,
    stdout: expect.stringContaining('black-scholes'),
  });
  expect((await ulam('run portfolio --help')).stdout).toMatch(/--initial-value <number> +default: 10000/);
});

test('doctor tries each backend', async () => {
  const { stdout: report } = await ulam('doctor');
  for (const name of ['sequential', 'thread', 'process'])
    expect(report).toMatch(RegExp(`${name} +available`));
  for (const name of ['webgpu', 'cuda']) expect(report).toMatch(RegExp(`${name} +(un)?available`));
  const { stdout } = await runCommand(process.execPath, ['--no-expose-wasm', command, 'doctor']);
  expect(stdout).toMatch(/WebAssembly SIMD is not available/);
});

test('Ctrl-C ends a run with a failure status', async ({ onTestFinished }) => {
  // Long enough to report progress on any number of cores.
  const child = spawn(process.execPath, [command, 'run', 'portfolio', '-n', '1e7']);
  onTestFinished(() => void child.kill('SIGKILL'));
  await once(child.stderr, 'data');
  child.kill('SIGINT');
  expect(await once(child, 'exit')).toEqual([null, 'SIGINT']);
});

test('a doubtful result warns, in print and in JSON', async () => {
  const line = 'run black-scholes -n 10000 --seed 1 --maturity 10 --n-steps 1 --volatility 3';
  const { warnings } = (await json(line)).metadata;
  expect(warnings[0]).toContain('known to be 99.9998');
  expect((await ulam(line)).stdout).toContain(`Warning: ${warnings[0]}`);
});

test('a parameter keeps its flag, where the command has a newer one of that name', async () => {
  expect((await json('run ./site.js -n 9 --where 5 --no-native')).mean).toBe(5);
});
