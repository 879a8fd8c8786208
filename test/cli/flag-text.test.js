// The small languages of the flags. The commands that use them are in analyses.test.js.
import { defineSimulation } from 'ulam';
import { describe, expect, test } from 'vitest';
import { parseAxis, parseScenario } from '../../src/cli/analysis/assignments.js';
import { parseCondition } from '../../src/cli/condition.js';
import { parseDistribution } from '../../src/cli/distribution-text.js';
import { parameterFlags } from '../../src/cli/flags.js';
import { where } from '../../src/cli/where.js';

describe('a condition', async () => {
  const result = await defineSimulation({
    sample: (rng) => ({
      x: rng.integer(-5, 6),
      kind: rng.random() < 0.5 ? 'fire' : 'flood',
      'net gain': rng.random() < 0.5 ? null : rng.integer(-1, 2),
      cost: { late: rng.random() < 0.5 },
      path: [0, rng.random()],
    }),
  }).run(300, { seed: 1 });
  const select = (text) => where(result, parseCondition(text), text);
  const rows = Array.from({ length: 300 }, (_, i) => result.columns.map((column) => column.at(i)));

  test.for([
    ['x<-1', ([x]) => x < -1],
    ['x = 2 or x >= 4e0', ([x]) => x === 2 || x >= 4],
    ['-2 < x <= 2', ([x]) => x > -2 && x <= 2],
    ['x > 3 || x < 0 && cost.late', ([x, , , late]) => x > 3 || (x < 0 && late)],
    ['(x > 3 || x < 0) AND NOT cost.late', ([x, , , late]) => (x > 3 || x < 0) && !late],
    ['not x > 3', ([x]) => x <= 3],
    ['kind == \'fire\' && kind != "flood"', ([, kind]) => kind === 'fire'],
    ['`net gain` <= 0', ([, , gain]) => gain === 0 || gain === -1],
    ['`net gain` != 0', ([, , gain]) => gain === 1 || gain === -1],
    ['`net gain` == null', ([, , gain]) => gain === null],
    ['path[1] < 25% && path[1] > x', (row) => row[5] < 0.25 && row[5] > row[0]],
  ])('%s', ([text, holds]) => {
    const { columns, metadata } = select(text);
    expect(columns[5].toArray()).toEqual(rows.filter(holds).map((row) => row[5]));
    expect(metadata.condition.text).toBe(text);
  });

  test.for([
    ['knd == "fire"', /"knd", which is no output or input\. Did you mean "kind"/],
    ['constructor', /no output or input/],
    ['kind > 3', /only numbers have an order/],
    ['x == "1"', /compares text with a number/],
    ['x <', /needs a name or a value, but found the end/],
    ['x + 1 > 0', /found "\+"/],
    ['x < 1,000', /found ","/],
    ['(x < 1', /closing bracket/],
    ['kind == "fire', /needs a name or a value/],
    ['process.exit(3)', /found "\("/],
    ['3', /needs a comparison/],
  ])('%s is refused', ([text, message]) => expect(() => select(text)).toThrow(message));
});

describe('a distribution', () => {
  test.for([
    [' normal(-3, 5e-1) ', -3],
    ['normal({p5: 800, "p95": 1_200})', 1000],
    ['truncate(normal(), 0, Infinity)', Math.sqrt(2 / Math.PI)],
    ['mixture([uniform(0, 2), 5], [3, 1])', 2],
  ])('%s', ([text, mean]) => expect(parseDistribution(text).mean).toBeCloseTo(mean, 8));

  test.for([
    ['norml(3, 1)', /Did you mean "normal"/],
    ['constructor(1)', /Unknown distribution/],
    ['normal(3, 1 + 1)', /got "1 \+ 1"/],
    ['normal(process.exit(3))', /got "process\.exit\(3\)"/],
    ['normal({ ...a })', /only numbers/],
    ['normal(1,000)', /Cannot read/],
    ['normal(3, 1); 5', /Cannot read/],
  ])('%s is refused', ([text, message]) => expect(() => parseDistribution(text)).toThrow(message));
});

describe('scenarios and grids', () => {
  const flags = parameterFlags({ price: 5, optionType: 'call', weights: [1], tax: { rate: 0 }, on: false });

  test.for([
    ['cheap: price=4', 'cheap', { price: 4 }],
    ['today', 'today', {}],
    ['price=4', 'price=4', { price: 4 }],
    [
      'b: weights=0.6,0.4, option-type=put; on = true',
      'b',
      { weights: [0.6, 0.4], optionType: 'put', on: true },
    ],
    ['c: tax={"rate": 1, "a=": 2} price=-1', 'c', { tax: { rate: 1, 'a=': 2 }, price: -1 }],
  ])('%s', ([text, name, params]) => expect(parseScenario(text, flags)).toEqual([name, params]));

  test.for([
    ['price=4,5,6', [4, 5, 6]],
    ['price=4:6', [4, 5, 6]],
    ['price=-0.3:0.3:0.1', [-0.3, -0.2, -0.1, 0, 0.1, 0.2, 0.3]],
    ['price=6:4:0.75,1', [6, 5.25, 4.5, 1]],
    ['price=1e-9:3e-9:1e-9', [1e-9, 2e-9, 3e-9]],
    ['optionType=call, put', ['call', 'put']],
    ['weights=[1,2],[3]', [[1, 2], [3]]],
  ])('%s', ([text, values]) => expect(parseAxis(text, flags)[1]).toEqual(values));

  test.for([
    [parseScenario, 'a: prize=4', /Did you mean "price"/],
    [parseScenario, 'a: price=4, price=5', /twice/],
    [parseScenario, 'a: price=4,5', /Write a number/],
    [parseAxis, 'price=', /Write it as in/],
    [parseAxis, 'price=1,000,2,000', /write 1000/],
    [parseAxis, 'price=4:6:0', /from:to:step/],
    [parseAxis, 'price=0.1:0.5', /step of 1 does not fit/],
    [parseAxis, 'price=0:1e9', /limit/],
  ])('refusal %#', ([parse, text, message]) => expect(() => parse(text, flags)).toThrow(message));
});
