import { readFileSync, readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { darcySolver, defineExternalMultilevel, defineExternalSimulation, flow123dSolver } from 'ulam/hpc';
import { readGmsh } from 'ulam/mesh';
import { beforeEach, describe, expect, test } from 'vitest';
import { parse } from 'yaml';
import { makeFolder, succeed } from '../support/commands.js';
import { expectClose } from '../support/numbers.js';
import { project } from '../support/project.js';
import { needProgram } from '../support/tools.js';
import { CLI, awkwardFolder } from './support.js';

beforeEach((context) => needProgram(context, 'gmsh'));

/** A 3 by 2 rectangle, whose layer "a" is 1 thick in x and "b" 2. With a depth, it is a box. */
function layers({ depth } = {}) {
  const flat = `Physical Surface("a") = {1}; Physical Surface("b") = {2};
    Physical Curve("left") = {6}; Physical Curve("right") = {3};
    Physical Curve("front") = {1, 2}; Physical Curve("back") = {4, 5};`;
  const solid = `p[] = Extrude {0, 0, ${depth}} { Surface{1}; }; q[] = Extrude {0, 0, ${depth}} { Surface{2}; };
    Physical Volume("a") = {p[1]}; Physical Volume("b") = {q[1]};
    Physical Surface("left") = {p[5]}; Physical Surface("right") = {q[3]};
    Physical Surface("front") = {p[2], q[2]}; Physical Surface("back") = {p[4], q[4]};`;
  const corners = [
    [0, 0],
    [1, 0],
    [3, 0],
    [3, 2],
    [1, 2],
    [0, 2],
  ];
  const points = corners.map(([x, y], i) => `Point(${i + 1}) = {${x}, ${y}, 0, 1};`);
  const lines = corners.map((_, i) => `Line(${i + 1}) = {${i + 1}, ${((i + 1) % 6) + 1}};`);
  const text = `${[...points, ...lines].join('\n')}
    Line(7) = {2, 5}; Curve Loop(1) = {1, 7, 5, 6}; Curve Loop(2) = {2, 3, 4, -7};
    Plane Surface(1) = {1}; Plane Surface(2) = {2};
    ${depth ? solid : flat}\n`;
  return { geometry: { text }, dimension: depth ? 3 : 2 };
}

const solveOnce = (definition, workspace = { folder: awkwardFolder() }) =>
  defineExternalSimulation({ params: { step: 0.3 }, ...definition }).run(1, { seed: 1, workspace });

describe.for([{}, { depth: 0.5 }])('the Darcy solver, on %o, gives the analytic flux', (shape) => {
  const depth = shape.depth ?? 1;
  const layered = [
    { value: 5, regions: ['a'] },
    { value: 0.01, regions: ['b'] },
  ];
  test.for([
    ['of uniform ground', 7, 'left', 'right', (7 * 2) / 3],
    ['across layers', layered, 'left', 'right', 2 / (1 / 5 + 2 / 0.01)],
    ['along layers', layered, 'front', 'back', (1 * 5 + 2 * 0.01) / 2],
  ])('%s', async ([, conductivity, inflow, outflow, flux]) => {
    const { mean } = await solveOnce({
      ...layers(shape),
      fields: { conductivity },
      solver: darcySolver({ inflow, outflow }),
    });
    expectClose(mean, flux * depth, 1e-9);
  });
});

test.for([
  [{ conductivity: -1 }, 'right', /The conductivity of element \d+ must be a finite number above 0/],
  [
    { conductivity: { value: 1, regions: ['a'] } },
    'right',
    /The conductivity of element \d+ .* got undefined/,
  ],
  [{ porosity: 1 }, 'right', /no scalar field named "conductivity"/],
  [{ conductivity: 1 }, 'rihgt', /Did you mean "right"/],
  [{ conductivity: 1 }, 'back', /The two boundaries touch/],
])('the Darcy solver refuses %o towards %s', ([fields, outflow, message]) =>
  expect(
    solveOnce({ ...layers(), fields, solver: darcySolver({ inflow: 'left', outflow }) }),
  ).rejects.toThrow(message),
);

test.for([
  ['Mesh.MeshSizeFactor = 1;', /the steps 0.6 and 0.3. Gmsh made the same mesh/],
  ['Mesh.SaveAll = 1;', /No element is in a physical group/],
  [
    'Point(9) = {4, 0, 0}; Point(10) = {4, 1, 0}; Line(9) = {9, 10}; Physical Curve("apart") = {9};',
    /"apart" shares no node/,
    'apart',
  ],
])(
  'a geometry with %s gives an error, and not a flux or a bias of 0',
  ([more, message, outflow = 'right']) => {
    const model = defineExternalMultilevel({
      geometry: { text: `${layers().geometry.text}${more}\n` },
      levels: [0.6, 0.3],
      fields: { conductivity: 1 },
      solver: darcySolver({ inflow: 'left', outflow }),
    });
    return expect(model.run({ counts: [2, 2], workspace: { folder: awkwardFolder() } })).rejects.toThrow(
      message,
    );
  },
);

test('one command runs the example, from the geometry to a store, a density and plots', async () => {
  const cwd = awkwardFolder();
  const ulam = (line) => succeed(process.execPath, [CLI, ...line.split(' ')], { cwd });
  const { levels, mean, stdError, density, warnings } = JSON.parse(
    await ulam('mlmc run darcy out --seed 1 --counts 60,12,6 --density 3 --log --plots out --json'),
  );
  expect(levels.map(({ step }) => step)).toEqual([0.2, 0.1, 0.05]);
  expect(levels[0].variance > levels[1].variance && levels[1].variance > levels[2].variance).toBe(true);
  expect([density.converged, warnings]).toEqual([true, []]);
  // Wiener's bounds: the harmonic and the arithmetic mean of the conductivity.
  expect(Math.abs(Math.log(mean[0]))).toBeLessThan(0.5 + 4 * stdError[0]);
  expect(readdirSync(join(cwd, 'out'))).toEqual([
    'bootstrap.svg',
    'density.svg',
    'levels.svg',
    'mlmc.hdf5',
    'work',
  ]);

  writeFileSync(join(cwd, 'out/work/samples/mine.txt'), '');
  await ulam('mlmc run synthetic out --clean');
  expect(readdirSync(join(cwd, 'out/work'), { recursive: true })).toEqual([
    'samples',
    join('samples', 'mine.txt'),
  ]);
});

describe('the Flow123d preset, with a stand-in that writes a water balance', () => {
  const template = {
    text: 'mesh_file: <mesh_file>\nconductivity: <conductivity>\ndt: [<timestep_h1>, <timestep_h2>]\n',
  };
  const row = (time, region, data) =>
    `  - time: ${time}\n    region: ${region}\n    quantity: water_volume\n    data: [ ${data}, 0 ]\n`;
  const solveWith = (rows, workspace) => {
    const balance = `column_names: [ flux,  flux_in,  flux_out,  mass ]\ndata:\n${rows.join('')}`;
    const program = `require('fs').writeFileSync('water_balance.yaml', ${JSON.stringify(balance)}); console.log(process.argv.slice(1).join(' '))`;
    const solver = flow123dSolver({
      template,
      timeFactor: 10,
      command: [process.execPath, '-e', program, '--'],
    });
    return solveOnce({ ...layers(), params: { step: 0.5 }, fields: { conductivity: 2 }, solver }, workspace);
  };

  test('writes the inputs, and reads the outflow at time 0', async () => {
    const workspace = { folder: awkwardFolder(), keep: true };
    const rows = [
      row(0, 'a', '0, 0, 0'),
      row(0, '.bc_outflow', '-1.5e-07, 0, -1.5e-07'),
      row(1, '.bc_outflow', '-9, 0, -9'),
    ];
    expect((await solveWith(rows, workspace)).mean).toBe(1.5e-7);
    const samples = join(workspace.folder, 'samples');
    const read = (name) => readFileSync(join(samples, readdirSync(samples)[0], name), 'utf8');
    expect(read('solver.log')).toBe('--yaml_balance -i . -s flow_input.yaml -o .\n');
    expect(parse(read('flow_input.yaml'), { logLevel: 'error' })).toEqual({
      mesh_file: 'mesh.msh',
      conductivity: {
        mesh_data_file: 'fields_sample.msh',
        field_name: 'conductivity',
        interpolation: 'identic_mesh',
      },
      dt: [5, 2.5],
    });
    const { elementTypes } = readGmsh(read('mesh.msh'));
    expect(readGmsh(read('fields_sample.msh')).elementData[0].values).toHaveLength(
      elementTypes.filter((type) => type === 2).length,
    );
  });

  test.for([
    ['docker run --tty) --interactive)', [], '--tty false --interactive false run'],
    [
      'docker run --tty) --interactive)',
      ['-v', '3.1.0', 'run'],
      '--tty false --interactive false -v 3.1.0 run',
    ],
    ['docker run --tty) --interactive)', ['--tty', 'true'], '--interactive false --tty true run'],
    ['mpiexec flow123d', ['--no_log'], '--no_log'],
  ])('keeps only the Docker launcher from wanting a terminal: %#', ([text, args, expected]) => {
    const program = join(makeFolder(project, { flow123d: text }), 'flow123d');
    expect(flow123dSolver({ template, command: [program, ...args] }).command.join(' ')).toBe(
      `${program} ${expected} --yaml_balance -i . -s flow_input.yaml -o .`,
    );
  });

  test.for([
    [row(0, '.bc_outflow', '-1, 0.5, -1.5'), /Water flows in through ".bc_outflow"/],
    [row(0, '.bc_outflow', '-nan, 0, 0'), /flux of ".bc_outflow" is "-nan"/],
    [row(0, '.bc_outlow', '-1, 0, -1'), /has no row for ".bc_outflow" at time 0/],
  ])('fails a sample whose balance is wrong: %#', ([bad, message]) =>
    expect(solveWith([bad])).rejects.toThrow(message),
  );
});

test('in uniform sand, the two examples agree on one mesh, and lie within the bounds of their geometry', async () => {
  const examples = join(project, 'node_modules/ulam/examples/flow');
  const load = async (name) => (await import(pathToFileURL(join(examples, name)).href)).default;
  const options = { params: { sigma: 0 }, workspace: { folder: awkwardFolder() } };
  const { mean } = await (await load('plain.mjs')).run(1, options);
  expectClose((await (await load('multilevel.mjs')).run({ counts: [2, 2], ...options })).mean, mean, 1e-12);
  // Rayleigh's bounds: closing all but the strip above the wall, and shorting each cross-section.
  const sand = (100 * Math.exp(-4.2)) / (1 - Math.exp(-1.4)) ** 2;
  expect(mean).toBeGreaterThan((0.4 * sand) / 2);
  expect(mean).toBeLessThan(1 / (1.8 / sand + 0.2 / (0.4 * sand + 0.006)));
});
