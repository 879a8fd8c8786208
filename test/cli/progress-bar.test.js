import { afterEach, expect, test, vi } from 'vitest';
import { ProgressBar } from '../../src/cli/progress.js';

afterEach(() => vi.unstubAllGlobals());

/** The shares that a log shows, when each total is counted up in tenths, `stepMs` apart. */
function sharesLogged(totals, stepMs) {
  let now = 0;
  const lines = [];
  vi.stubGlobal('performance', { now: () => now });
  vi.stubGlobal('process', { ...process, stderr: { isTTY: false, write: (line) => lines.push(line) } });
  const { onProgress } = new ProgressBar({});
  for (const total of totals)
    for (let tenth = 1; tenth <= 10; tenth++) {
      now += stepMs;
      onProgress((total * tenth) / 10, total);
    }
  vi.unstubAllGlobals();
  return lines.map((line) => Number(/(\d+)%/.exec(line)[1]));
}

test('a log gets a line for each quarter of a slow run, and none for a quick one', () => {
  expect(sharesLogged([100], 50)).toEqual([30, 50, 80, 100]);
  expect(sharesLogged([100], 5)).toEqual([]);
});

test('short rounds do not flood a log', () => {
  const totals = Array.from({ length: 20 }, (_, round) => 100 * (round + 1));
  // Two seconds in all.
  expect(sharesLogged(totals, 10)).toHaveLength(2);
});

test('each long round still shows its quarters', () => {
  expect(sharesLogged([100, 200], 1000)).toEqual([30, 50, 80, 100, 30, 50, 80, 100]);
});
