// Model files in TypeScript, and in JavaScript that Node alone would refuse, on each supported release of Node.
import { mkdtempSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { defineSimulation } from 'ulam';
import { defineMultilevel } from 'ulam/mlmc';
import { describe, expect, inject, test } from 'vitest';
import { ROOT, makeFolder, runCommand } from '../support/commands.js';
import { needNode } from '../support/installed.js';
import { project } from '../support/project.js';

const NODE_VERSIONS = readFileSync(join(ROOT, 'test/platform/node-versions.txt'), 'utf8').trim().split(/\s+/);
const CLI = join(project, 'node_modules/ulam/dist/cli.js');
/** This copy has h5wasm, and is not the project's. */
const BUILT = join(ROOT, 'dist/cli.js');

const PARTS = {
  'tsconfig.json': '{ /* As tsc allows. */ "compilerOptions": { "paths": { "@/*": ["./lib/*"] } }, }',
  'rates.json': '{ "scales": [2, 3] }',
  'lib/index.ts': "export { Claim, Kind, Policy } from './policy';\nexport * from './limits.js';",
  'lib/policy.ts': `export interface Claim { size: number }
    export enum Kind { Small, Large }
    export class Policy {
      constructor(private readonly excess: number, public share = 0.5) {}
      pay({ size }: Claim): number { return Math.max(size - this.excess, 0) * this.share; }
    }`,
  'lib/limits.ts': `export namespace Limits {
      export const cap: number = 4;
      export function apply(x: number): number { return Math.min(x, cap); }
    }
    export let fee = 0;
    export function setFee(value: number): void { fee = value; }`,
  'lib/floor.ts': 'export default (x: number): number => Math.max(x, 0.25);',
  'node_modules/old-style/index.js': 'Object.assign(module.exports, { triple: (x) => 3 * x });',
};

const MODEL = `import { Rng, defineSimulation } from 'ulam';
  import { triple } from 'old-style';
  import { Claim, Kind, Limits, Policy, fee, setFee } from './lib';
  import floor from '@/floor';
  import rates from './rates.json';
  const enum Odds { Large = 0.25 }
  const policy = new Policy(0.5);
  setFee(fee + 1);
  const model = defineSimulation({
    params: { nClaims: 3 },
    sample(rng: Rng, { nClaims }): number {
      let total = fee;
      for (let i = 0; i < nClaims; i++) {
        const kind: Kind = rng.random() < Odds.Large ? Kind.Large : Kind.Small;
        const claim = { size: rng.normal() * rates.scales[kind] } satisfies Claim;
        total += floor(Limits.apply(policy.pay(claim)));
      }
      return triple(total);
    },
  });
  export default model;`;

const { mean } = await defineSimulation({
  sample(rng) {
    let total = 1;
    for (let i = 0; i < 3; i++) {
      const scale = rng.random() < 0.25 ? 3 : 2;
      total += Math.max(Math.min(Math.max(rng.normal() * scale - 0.5, 0) * 0.5, 4), 0.25);
    }
    return 3 * total;
  },
}).run(2000, { seed: 1 });

/** Takes the place of `return`. Dates do not compile. */
const NO_COMPILE = 'return 0 * new Date(total).getTime() +';

const typed = (type) => ({ 'package.json': JSON.stringify({ type }) });

describe.for(NODE_VERSIONS)('Node %s', (version) => {
  const ulam = (context, files, line, parent = project, cli = CLI) =>
    runCommand(needNode(context, 'nodes', version), [cli, ...line.split(' ')], {
      cwd: makeFolder(parent, files),
    });

  async function resultOf(context, files, line, ...where) {
    const { code, stdout, stderr } = await ulam(context, files, `${line} --seed 1 --json`, ...where);
    expect({ code, stderr }).toEqual({ code: 0, stderr: '' });
    return JSON.parse(stdout);
  }

  test.for([
    ['module', 'model.ts'],
    ['commonjs', 'model.ts'],
    ['commonjs', 'model.mts'],
    [undefined, 'model.cts'],
  ])('in a project of type %s, %s compiles', async ([type, name], context) => {
    const result = await resultOf(
      context,
      { ...PARTS, ...typed(type), [name]: MODEL },
      `run ./${name} -n 2000`,
    );
    expect(result.metadata.kernel, result.metadata.reason).toBe('wasm');
    expect(result.mean).toBe(mean);
  });

  test('a folder needs no package.json, and no ulam of its own', async (context) => {
    const bare = mkdtempSync(join(inject('scratch'), 'bare #1 100% '));
    const result = await resultOf(context, { ...PARTS, 'model.ts': MODEL }, 'run ./model.ts -n 2000', bare);
    expect([result.mean, result.metadata.kernel]).toEqual([mean, 'wasm']);
  });

  test.for([
    ['as text', 'thread', MODEL],
    ['by `module`', 'thread', MODEL.replace('params:', 'module: { url: import.meta.url }, params:')],
    ['by `module`', 'process', MODEL.replace('params:', 'module: { url: __filename }, params:')],
  ])('the plain function goes %s to backend %s', async ([, backend, model], context) => {
    const files = { ...PARTS, ...typed('commonjs'), 'model.ts': model.replace('return', NO_COMPILE) };
    const line = `run ./model.ts -n 2000 --backend ${backend} --workers 1`;
    expect(await resultOf(context, files, line)).toMatchObject({ mean, metadata: { backend, kernel: 'js' } });
  });

  const DIE = 'defineSimulation({ sample: (rng) => rng.integer(1, SIDES + 1) })';
  const HEAD = "import { defineSimulation } from 'ulam';";

  test.for([
    ['commonjs', 'model.js', `${HEAD} import { SIDES } from './sides.js'; export default ${DIE};`],
    ['module', 'model.js', `${HEAD} import { SIDES } from './sides'; export default await ${DIE};`],
    ['module', 'model.cts', `import ulam = require('ulam'); const SIDES: number = 6; export = ulam.${DIE};`],
  ])('a project of type %s takes a %s in another style', async ([type, name, model], context) => {
    const files = { ...typed(type), [name]: model, 'sides.js': 'export const SIDES = 6;' };
    const result = await resultOf(context, files, `run ./${name} -n 2000`);
    const expected = await defineSimulation({ sample: (rng) => rng.integer(1, 7) }).run(2000, { seed: 1 });
    expect([result.mean, result.metadata.kernel]).toEqual([expected.mean, 'wasm']);
  });

  const TYPES = 'interface Terms {\n  rate: number;\n}\nenum Side {\n  Buy,\n  Sell,\n}\n\n';

  test.for([
    ['syntax', 'const rate: = 1;', /Unexpected token \(at model\.ts:9\)\n$/],
    ['loading', "const terms: Terms = JSON.parse('null');\nterms.rate = 1;", /of null.*\(at model\.ts:10\)/],
    [
      'an import',
      "import { rate } from './absent';\nexport default rate;",
      /'\.\/absent' \(at model\.ts:9\)/,
    ],
    [
      'a sample',
      "export default {\n  sample(): number {\n    throw new Error('No data');\n  },\n};",
      /No data.*\(at model\.ts:11\)/,
    ],
  ])('an error in %s gives its line', async ([, code, message], context) => {
    const outcome = await ulam(context, { 'model.ts': TYPES + code }, 'run ./model.ts -n 10');
    expect(outcome).toMatchObject({ code: 1, stderr: expect.stringMatching(message) });
  });

  test('so does the reason why a model did not compile', async (context) => {
    const files = { ...PARTS, 'model.ts': MODEL.replace('return', NO_COMPILE) };
    const { metadata } = await resultOf(context, files, 'run ./model.ts -n 10');
    expect(metadata.reason).toContain('at model.ts:18');
  });

  test('a multilevel model is read in the same way', async (context) => {
    const sample = (rng, _, { fineStep, coarseStep }) => {
      const x = rng.normal();
      return { fine: x + fineStep, coarse: x + coarseStep };
    };
    const model = `import { defineMultilevel } from 'ulam/mlmc'; ${TYPES}
      export default defineMultilevel({ sample: ${sample} });`;
    const files = { ...typed('commonjs'), 'model.ts': model };
    const result = await resultOf(
      context,
      files,
      'mlmc run ./model.ts ./store --counts 400,100',
      project,
      BUILT,
    );
    const expected = await defineMultilevel({ sample }).run({ counts: [400, 100], seed: 1 });
    expect(result.mean).toEqual([expected.mean]);
  });
});
