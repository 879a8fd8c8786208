// The rivals' work in Deno and Chromium, beside Node. It needs `npm run tools`, and Chromium on the PATH.
import { spawn } from 'node:child_process';
import { join } from 'node:path';
import * as ulam from 'ulam';
import * as mlmc from 'ulam/mlmc';
import * as insurance from '../../examples/models/insurance.mjs';
import { ROOT } from '../../test/support/commands.js';
import { needTool } from '../../test/support/tools.js';
import { openPage, serve } from '../../test/support/web.js';
import { bestTimes } from '../measure.mjs';
import { talkTo } from '../talk.mjs';
import { withTools } from '../tools.mjs';
import { WORK, timeWork } from '../work.mjs';

const IMPORTS = { ulam: '/dist/ulam.min.mjs', 'ulam/mlmc': '/dist/ulam-mlmc.min.mjs' };

const programFor = (base) => `import * as ulam from 'ulam';
  import * as mlmc from 'ulam/mlmc';
  import * as insurance from '${base}/examples/models/insurance.mjs';
  import { timeWork } from '${base}/bench/work.mjs';
  globalThis.time = ({ name, backend }) => timeWork({ ulam, mlmc, insurance }, name, backend);`;

function inDeno(context) {
  const source = `${programFor('.')}
    import { createInterface } from 'node:readline';
    for await (const line of createInterface({ input: process.stdin }))
      console.log(JSON.stringify(await time(JSON.parse(line))));
    process.exit();`;
  const deno = join(needTool(context, 'deno'), 'deno');
  const { ask, end } = talkTo(spawn(deno, ['eval', '--no-lock', source], { cwd: ROOT }), 'Deno');
  context.onTestFinished(end);
  return ask;
}

async function inChromium(context) {
  const page = await openPage(context);
  await page.goto(`${await serve(context, ROOT)}/package.json`);
  await page.addScriptTag({ type: 'importmap', content: JSON.stringify({ imports: IMPORTS }) });
  await page.addScriptTag({ type: 'module', content: programFor('') });
  await page.waitForFunction('globalThis.time');
  return (request) => page.evaluate((each) => globalThis.time(each), request);
}

async function besideNode(ask, backend) {
  const ratios = [];
  for (const name of Object.keys(WORK)) {
    const contenders = [
      () => timeWork({ ulam, mlmc, insurance }, name, backend),
      () => ask({ name, backend }),
    ];
    const [node, other] = await bestTimes(contenders, { agreement: 0 });
    ratios.push([name, other / node]);
  }
  return {
    figure: Math.max(...ratios.map(([, ratio]) => ratio)),
    detail: ratios.map(([name, ratio]) => `${name} ${ratio.toFixed(2)}`).join(', '),
  };
}

export default Object.entries({ Deno: inDeno, Chromium: inChromium }).flatMap(([runtime, open]) =>
  Object.entries({ sequential: 'one core', auto: 'all cores' }).map(([backend, cores]) => ({
    name: `${runtime} on ${cores}, time over Node's at worst`,
    atMost: 1.2,
    measure: () => withTools(async (context) => besideNode(await open(context), backend)),
  })),
);
