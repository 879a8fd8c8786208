// The workbench, in Chromium without a GPU. It needs `npm run tools`, and Chromium on the PATH.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { fileURLToPath } from 'node:url';
import { openPage } from '../../test/support/web.js';
import { formatSeconds, median } from '../measure.mjs';
import { withTools } from '../tools.mjs';

const MOVES = 40;

function inWorkbench(settings, work) {
  return withTools(async (context) => {
    const page = await openPage(context);
    const command = fileURLToPath(new URL('../../dist/cli.js', import.meta.url));
    const server = spawn(process.execPath, [command, 'app', '--port', '0', '--no-open']);
    context.onTestFinished(() => server.kill());
    const [url] = /http\S+/.exec(await once(server.stdout, 'data'));
    page.setDefaultTimeout(600_000);
    await page.goto(`${url}#${settings}`);
    return work(page);
  });
}

/** Runs in the page: presses Run, and gives the times between frames until the result has been drawn. */
async function framesOfRun() {
  const nextFrame = () => new Promise((resolve) => requestAnimationFrame(() => resolve(performance.now())));
  const times = [await nextFrame()];
  document.querySelector('button.primary').click();
  while (!document.querySelector('.outcome, [role=alert]')) times.push(await nextFrame());
  times.push(await nextFrame(), await nextFrame());
  if (!document.querySelector('footer').textContent.includes('100,000,000 samples'))
    throw new Error('It failed.');
  return times.slice(1).map((time, i) => time - times[i]);
}

/** Runs in the page: the time from each move of the slider until both new prices have been painted. */
async function waitsForSlider(moves) {
  const slider = document.getElementById('spotShift');
  const prices = () =>
    ['Call', 'Simulated call'].map(
      (name) => document.querySelector(`[aria-label="${name}"] .value`).textContent,
    );
  const painted = () => new Promise((resolve) => requestAnimationFrame(() => setTimeout(resolve)));
  const waits = [];
  for (let move = 1; move <= moves; move++) {
    const [before, started] = [prices(), performance.now()];
    slider.value = move;
    slider.dispatchEvent(new Event('input', { bubbles: true }));
    while (prices().some((price, i) => price === before[i]))
      await new Promise((resolve) => setTimeout(resolve));
    await painted();
    waits.push(performance.now() - started);
  }
  return waits;
}

const worst = (times) => times.reduce((a, b) => Math.max(a, b));

export default [
  {
    name: "The workbench's longest frame during 1e8 samples",
    atMost: 100,
    unit: ' ms',
    measure: () =>
      inWorkbench('view=distribution&simulations=1e8&stepsPerYear=12', async (page) => {
        await page.getByText('Press Run to simulate.').waitFor();
        const frames = await page.evaluate(framesOfRun);
        const seconds = frames.reduce((a, b) => a + b) / 1000;
        return { figure: worst(frames), detail: `${frames.length} frames in ${formatSeconds(seconds)}` };
      }),
  },
  {
    name: "The longest wait for a slider's new prices",
    atMost: 100,
    unit: ' ms',
    measure: () =>
      inWorkbench('view=what-if', async (page) => {
        await page.getByText('± one standard error').first().waitFor();
        const waits = await page.evaluate(waitsForSlider, MOVES);
        const detail = `exact and simulated; the median of ${MOVES} moves is ${formatSeconds(median(waits) / 1000)}`;
        return { figure: worst(waits), detail };
      }),
  },
];
