// Building and caching, as seen by a user's scripts and the command.
import {
  chmodSync,
  existsSync,
  mkdirSync,
  readFileSync,
  readdirSync,
  statSync,
  utimesSync,
  writeFileSync,
} from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { isRunning } from '../../hpc/support.js';
import { makeFolder, runCommand } from '../../support/commands.js';
import { project } from '../../support/project.js';
import { needProgram } from '../../support/tools.js';

const MODEL = `import { defineSimulation } from 'ulam';
  const model = defineSimulation({ sample(rng) { let sum = 0; for (let i = 0; i < 400; i++) sum += rng.normal(); return sum; } });
  const report = ({ mean, metadata: { native, reason } }) => console.log(JSON.stringify({ mean, native, reason }));
  const fail = ({ name, message }) => console.log(JSON.stringify({ name, message }));`;
const SCRIPTS = {
  'required.js': `${MODEL} await model.run(100, { seed: 1, native: true }).then(report, fail);`,
  // Its clock is the time that it has computed. On the wall's, one early stall would make the run look long.
  'short.js': `${MODEL} performance.now = () => process.cpuUsage().user / 1000;
    await model.run(20_000, { seed: 1 }).then(report, fail);`,
  // It runs until something has come of building, or for as long as it is told.
  'long.js': `${MODEL} let result;
    do result = await model.run(200_000, { seed: 1, backend: process.argv[2] });
    while (!/native/.test(result.metadata.reason) && !(process.argv[3] && (await import('node:fs')).existsSync(process.argv[3])));
    report(result);`,
  'endless.js': `import { defineSimulation } from 'ulam';
    const draws = (rng) => { let x = 0; while (x > -1) x += rng.random(); return x; };
    const idles = (rng) => { let x = rng.random(); while (x > -1) x = Math.sqrt(x + 1); return x; };
    for (const sample of [draws, idles]) {
      const stop = new AbortController();
      const options = { native: true, backend: 'thread', nWorkers: 1, signal: stop.signal };
      const onCall = { name: 'x', run: (job, execution) => (setTimeout(() => stop.abort(), 700), threads.run(job, execution)) };
      const threads = new (await import('ulam')).ThreadBackend();
      console.log(await defineSimulation({ sample }).run(16, { ...options, backend: onCall }).catch(({ name }) => name));
    }`,
};

function setUp(context, files = {}) {
  const compiler = needProgram(context, 'cc', 'gcc', 'clang');
  const cwd = makeFolder(project, SCRIPTS);
  for (const [name, lines] of Object.entries(files))
    writeFileSync(
      join(cwd, name),
      `#!/bin/sh\n${lines.replaceAll('COMPILER', compiler).replaceAll('HERE', cwd)}\n`,
      { mode: 0o755 },
    );
  const cache = join(cwd, 'home/ulam/kernels');
  const base = {
    ULAM_NATIVE: '',
    ULAM_NATIVE_CACHE: '',
    XDG_CACHE_HOME: join(cwd, 'home'),
    ULAM_CC: 'cc.sh' in files ? join(cwd, 'cc.sh') : '',
  };
  const node = (args, env) => runCommand(process.execPath, args, { cwd, env: { ...base, ...env } });
  async function run(args, env) {
    const { stdout, stderr } = await node([args].flat(), env);
    expect(stderr).toBe('');
    return JSON.parse(stdout);
  }
  const builds = () => (existsSync(join(cwd, 'calls')) ? readFileSync(join(cwd, 'calls'), 'utf8').length : 0);
  return { cwd, cache, node, run, builds };
}

const COUNTING = { 'cc.sh': 'echo >> HERE/calls; exec COMPILER "$@"' };

test('a short script builds nothing, and a long one changes over; later ones use the cache', async (context) => {
  const { cache, run, builds } = setUp(context, COUNTING);
  const before = await run('short.js');
  expect([before.native, builds(), existsSync(cache)]).toEqual([undefined, 0, false]);
  expect((await run(['long.js', 'thread'])).native).toBeDefined();
  expect(await run('short.js')).toMatchObject({ mean: before.mean, native: expect.any(String) });
  expect((await run('short.js', { ULAM_NATIVE: '0' })).native).toBeUndefined();
  expect(builds()).toBe(1);
  expect(statSync(cache).mode & 0o777).toBe(0o700);
});

test('the levels of a multilevel run build each kernel once, without a word from Node', async (context) => {
  const { cache, run, builds } = setUp(context, COUNTING);
  const counts = Array(12).fill(20).join();
  const script = `import { gbmOptionModel } from 'ulam/mlmc';
    console.log(JSON.stringify((await gbmOptionModel().run({ counts: [${counts}], native: true })).metadata));`;
  expect((await run(['--input-type=module', '-e', script])).native).toBeDefined();
  expect(builds()).toBe(readdirSync(cache).length);
});

test('a script that ends leaves no build running', async (context) => {
  const { cwd, cache, run } = setUp(context, {
    'cc.sh': 'sleep 170 & echo $! > HERE/new; mv HERE/new HERE/pid; wait',
  });
  expect((await run(['long.js', 'sequential', 'pid'])).native).toBeUndefined();
  const pid = Number(readFileSync(join(cwd, 'pid'), 'utf8'));
  await expect.poll(() => isRunning(pid), { timeout: 60_000 }).toBe(false);
  expect(readdirSync(cache)).toEqual([]);
});

test('writers at once share an entry, a damaged one is rebuilt, and old ones go', async (context) => {
  const { cache, run, builds } = setUp(context, COUNTING);
  const [first, ...others] = await Promise.all([1, 2, 3].map(() => run('required.js')));
  expect(first.native).toBeDefined();
  expect(others).toEqual([first, first]);
  const [entry, ...rest] = readdirSync(cache);
  expect(rest).toEqual([]);
  const addon = join(cache, entry, 'kernel.node');
  writeFileSync(addon, readFileSync(addon).fill(0, 5000, 5100).fill(1, 5100, 5101));
  const stale = [
    'building-killed',
    'notes',
    ...Array.from({ length: 300 }, (_, i) => `avx2-${String(i).padStart(32, '0')}`),
  ];
  for (const name of stale) {
    mkdirSync(join(cache, name));
    utimesSync(join(cache, name), 1e9, 1e9);
  }
  const before = builds();
  expect(await run('required.js')).toEqual(first);
  expect(builds()).toBe(before + 1);
  expect(readdirSync(cache)).toEqual(expect.arrayContaining([entry, 'notes']));
  expect(readdirSync(cache)).toHaveLength(256 + 1);

  chmodSync(cache, 0o777);
  expect((await run('required.js')).message).toContain('others can write to the cache');
  expect((await run('short.js')).native).toBeUndefined();
});

test.for([
  ['no compiler', {}, { PATH: '/nowhere' }, /no C compiler was found/],
  [
    'a compiler that fails',
    { 'cc.sh': 'echo "error: no luck"; exit 1' },
    {},
    /cc\.sh could not build the kernel \(error: no luck\)/,
  ],
  ['a home that cannot be written', {}, { XDG_CACHE_HOME: '/dev/null/home' }, /cache cannot be written/],
  [
    'a compiler that gets the numbers wrong',
    { 'cc.sh': 'sed s/0xd2511f53/0xd2511f55/ kernel.c > wrong.c; mv wrong.c kernel.c; exec COMPILER "$@"' },
    {},
    /sample \d+ was .* in it, but .* in WebAssembly/,
  ],
])('with %s, auto stays on WebAssembly, and both say why', async ([, files, env, cause], context) => {
  const { run } = setUp(context, files);
  const [required, auto] = [await run('required.js', env), await run(['long.js', 'sequential'], env)];
  expect(required).toEqual({ name: 'BackendUnavailableError', message: expect.stringMatching(cause) });
  expect(auto).toEqual({ mean: expect.any(Number), reason: expect.stringMatching(cause) });
});

test('an endless sample can be aborted on a worker, and the process ends', async (context) => {
  expect(await setUp(context).node(['endless.js'])).toMatchObject({
    code: 0,
    stdout: 'AbortError\nAbortError\n',
  });
});

test('the command takes --native and --no-native, and the doctor names the parts', async (context) => {
  const { cache, run, node } = setUp(context);
  const command = join(project, 'node_modules/ulam/dist/cli.js');
  const line = [command, 'run', 'portfolio', '-n', '20000', '--seed', '1', '--json'];
  const [native, wasm] = [await run([...line, '--native']), await run([...line, '--no-native'])];
  expect([native.mean, wasm.metadata.native]).toEqual([wasm.mean, undefined]);
  const { stdout } = await node([command, 'doctor']);
  expect(stdout).toMatch(/native +available/);
  expect(stdout).toContain(`instruction set ${native.metadata.native}; cache ${cache}`);
});
