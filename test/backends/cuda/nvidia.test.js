// What NVIDIA's own compiler and headers make of our kernels and our stream.
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { SeedSequence, createRng } from 'ulam';
import { expect, test } from 'vitest';
import { ROOT, makeFolder, succeed } from '../../support/commands.js';
import { EXAMPLES } from '../../support/every-model.js';
import { project } from '../../support/project.js';
import { needProgram } from '../../support/tools.js';
import { addonLoader, nvidiaInclude, realNvrtcEnvironment } from './support.js';

const urlOf = (...parts) => pathToFileURL(join(...parts)).href;

test('NVRTC compiles every built-in and example, for its oldest and its newest architecture', async (context) => {
  const { env } = await realNvrtcEnvironment(context);
  const script = `import * as ulam from 'ulam';
    import { loadCudaAddon } from '${urlOf(await addonLoader())}';
    import { everyModel } from '${urlOf(ROOT, 'test/support/every-model.js')}';
    const addon = await loadCudaAddon();
    const { architectures } = await addon.compiler();
    const load = (name) => import('${urlOf(project, 'node_modules/ulam/examples/models')}/' + name + '.mjs');
    const connect = async () => ({ devices: [], run: async ({ kernel }) => Promise.reject(kernel) });
    const cubins = {};
    for (const [name, simulation, options] of await everyModel(ulam, load)) {
      const backend = Object.assign(new ulam.CudaBackend(), { connect });
      const { source } = await simulation.run(1, { ...options, backend }).catch((kernel) => kernel);
      const both = await Promise.all([architectures[0], architectures.at(-1)].map((each) => addon.compile(source, each)));
      cubins[name] = both.map((cubin) => Buffer.from(cubin)).map((bytes) => bytes.toString('latin1', 1, 4) + bytes.includes('ulam_sample'));
    }
    console.log(JSON.stringify({ architectures, cubins }));`;
  const cwd = makeFolder(project, { 'main.js': script });
  const { architectures, cubins } = JSON.parse(await succeed(process.execPath, ['main.js'], { cwd, env }));
  expect([architectures[0], architectures.at(-1) >= 120]).toEqual([75, true]);
  expect(Object.keys(cubins)).toEqual(expect.arrayContaining(['heston', ...EXAMPLES]));
  for (const both of Object.values(cubins)) expect(both).toEqual(['ELFtrue', 'ELFtrue']);
});

test("cuRAND's Philox gives our words, for the same key and subsequence", async (context) => {
  const program = join(makeFolder(project), 'curand');
  const flags = [
    '-w',
    '-isystem',
    nvidiaInclude(context),
    join(ROOT, 'test/backends/cuda/curand.cc'),
    '-o',
    program,
  ];
  await succeed(needProgram(context, 'g++'), flags);
  const key = new SeedSequence(42).spawn(1)[0].generateState(2);
  for (const sample of [0, 1, 123_456, 2 ** 32 + 5, 1e15]) {
    const rng = createRng(42, sample);
    const printed = await succeed(program, [...key, sample, 11].map(String));
    expect(Array.from({ length: 11 }, () => rng.uint32())).toEqual(printed.trim().split('\n').map(Number));
  }
});
