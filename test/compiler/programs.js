// Random programs, as source text.
import fc from 'fast-check';
import { shaped, weighted, words } from './arbitraries.js';

const VARIABLES = words('a  b  c  d  a  b  point.x  point.y  list[1]  table[2]');
const LITERALS = words('0  1  2  3  5  (-1)  (-3)  0.5  (-0.5)  2.5  (-2.5)  0.1  7.25  31  33');
const EDGES =
  words(`(-0)  NaN  Infinity  (-Infinity)  2147483648  4294967295  (-2147483649)  9007199254740993  1e300
  5e-324  0.49999999999999994  4503599627370497  true  false  null  undefined`);
const DRAWS =
  words(`rng.random()  rng.normal()  rng.uint32()  rng.integer(-3, 4)  rng.uniform(-4, 4)  rng.integer(0, 3e9)
  rng.bernoulli(0.5)  rng.random64()  rng.normal(p, 2)`);
const SAMPLERS =
  words(`rng.gamma(0.7)  rng.poisson(3)  rng.poisson(30)  rng.choice(weights)  rng.exponential(2)
  rng.binomial(40, 0.4)  rng.normal64()`);

function expression(depth, names) {
  const leaf = weighted(
    [8, VARIABLES],
    [5, LITERALS],
    [1, EDGES],
    [5, DRAWS],
    [3, fc.constantFrom('p', 'q', 'flag', 'maybe', ...names, ...names)],
  );
  if (depth === 0) return leaf;
  const inner = expression(depth - 1, names);
  const operator = words('+  -  *  /  +  -  *  %  &  |  ^  <<  >>  >>>');
  return weighted(
    [16, leaf],
    [1, SAMPLERS],
    [16, shaped('(# # #)', inner, operator, inner)],
    [6, shaped('(# # #)', inner, words('<  <=  >  >=  ===  !==  ==  !=  &&  ||  ??'), inner)],
    [4, shaped('(#(#))', words('-  +  !  ~  Number.isFinite  isNaN  Number.isInteger'), inner)],
    [5, shaped('Math.#(#)', words('abs  floor  ceil  round  trunc  sqrt  sign  fround  clz32'), inner)],
    [3, shaped('Math.#(#, #)', words('min  max  imul'), inner, inner)],
    [4, shaped('(# ? # : #)', condition(inner), inner, inner)],
    [
      4,
      shaped(
        'table[# & 3]  bytes[# & 1]  list[(# >>> 0) % 3]  weights[# & 3]  rows[# & 1].k  holes[# & 15]',
        inner,
      ),
    ],
    [2, shaped('(#++)  (--#)', VARIABLES)],
    [2, shaped('(# = #)  (# += #)', VARIABLES, inner)],
    [2, shaped('clamp(#, #)  pair(#, #).high  bump(#, #)  (#, #)', inner, inner)],
  );
}

function condition(value) {
  const chance = words('rng.random() < 0.5  rng.random() < 0.2  rng.normal() > -1  flag  p < q');
  return weighted(
    [3, chance],
    [4, shaped('# < #  # >= #', value, value)],
    [2, shaped('(# && #)  (# || #)', value, chance)],
    [1, value],
  );
}

/** `loops` are the counters of the loops around it, whose labels have the same numbers. */
function block(depth, loops) {
  const value = expression(2, loops);
  const test = condition(expression(1, loops));
  const jumps = loops.flatMap((name) => ['break', 'continue', `break l${name}`, `continue l${name}`]);
  const simple = [
    [12, shaped('# # #;', VARIABLES, words('=  =  +=  -=  *=  ||=  ^='), value)],
    [
      4,
      shaped(
        'table[# & 3] = #;  bytes[# & 1] += #;  list[(# >>> 0) % 3] = #;  holes[# & 15] = #;',
        value,
        value,
      ),
    ],
    [2, shaped('maybe = #;  [a, b] = [b, #];  # > 0 && c++;', value)],
    [5, shaped('if (#) #;', test, fc.constantFrom('return report()', ...jumps, ...jumps))],
  ];
  if (depth === 0)
    return fc.array(weighted(...simple), { minLength: 1, maxLength: 3 }).map((lines) => lines.join('\n'));
  const i = `i${depth}`;
  const [inner, body] = [block(depth - 1, loops), block(depth - 1, [...loops, i])];
  const count = words(loops.length > 0 ? '2  turns  limit' : '0  3  12  turns  limit  limit  90');
  const statement = weighted(
    ...simple,
    [5, shaped('if (#) { # }', test, inner)],
    [5, shaped('if (#) { # } else { # }', test, inner, inner)],
    [6, shaped(`l${i}: for (let ${i} = 0; ${i} < #; ${i}++) { # }`, count, body)],
    [3, shaped(`{ let ${i} = 0; l${i}: while (# && ${i}++ < 7) { # } }`, test, body)],
    [2, shaped(`{ let ${i} = 0; l${i}: do { # } while (++${i} < 5 && #); d += ${i}; }`, body, test)],
    [1, shaped(`l${i}: for (const ${i} of #) { # }`, words('weights  table  list'), body)],
    [
      2,
      shaped(
        'switch (# & 3) { case 0: # case 1: # break; default: a++; case 3: # }',
        value,
        inner,
        inner,
        inner,
      ),
    ],
    [1, shaped('if (rng.random() < 0.01 && #) throw new Error("rare");', test)],
  );
  return fc.array(statement, { minLength: 1, maxLength: depth + 1 }).map((lines) => lines.join('\n'));
}

export const PARAMS = {
  p: 1.5,
  q: -2,
  turns: 4,
  flag: true,
  weights: [1, 0.25, 3, 2],
  rows: [{ k: 2 }, { k: -7 }],
};

const START = `const { p, q, turns, flag, weights, rows } = params;
let a = rng.normal(), b = 1, c = q, d = 0, maybe;
const limit = Math.floor(Math.abs(a) * 4), point = { x: 0, y: p }, list = [1, 2, a];
const table = new Float64Array(4), bytes = new Int8Array(2), holes = new Array(16);
function clamp(x, top) { if (x > top) return top; if (x < 0) return; return x; }
const pair = (x, y) => (x < y ? { low: x, high: y } : { low: y, high: x });
const bump = (x, y = 3) => { d += x; return y; };
const report = () => [a, b, c, d, maybe, point.x, point.y, ...list, ...table, ...bytes, holes[0], LAST].map(Number);`;

/** Bodies of `(rng, params) => …` that must compile. A last draw shows each lane's place in its streams. */
export const subsetPrograms = fc
  .tuple(block(3, []), words('0  rng.integer(0, 3e9)'))
  .map(([body, last]) => `${START.replace('LAST', last)}\n${body}\nreturn report();`);

const TO_WHOLE = [
  [
    /rng\.(random\(\)(?! < 0\.)|(normal(64)?|uniform|random64|gamma|exponential)\([^)]*\))/g,
    'rng.integer(-9, 9)',
  ],
  [/0\.49+4|5e-324|1e300|9007199254740993/g, '16777217'],
  [/(?<!random\(\) < |bernoulli\(|binomial\(40, )\b(\d)\.(\d+)/g, '$2$1'],
  [/ \/ /g, ' % '],
  [/Math\.sqrt\(/g, 'halve('],
  [/Math\.fround\(/g, 'third('],
];

/** The same programs on whole numbers alone, which single precision must keep exact. */
export const wholePrograms = subsetPrograms.map((body) =>
  TO_WHOLE.reduce(
    (text, [pattern, replacement]) => text.replace(pattern, replacement),
    `const halve = (x) => Math.ceil(x/-2), third = (x) => Math.floor(x/3);\n${body}`,
  ),
);

export const WHOLE_PARAMS = { ...PARAMS, p: 15, weights: [1, 25, 3, 2] };

function wildExpression(depth) {
  const leaf = weighted(
    [6, words('x  y  z  0  1  2  0.5  (-1)  rng.random()  rng.integer(0, 2)  params.p  params.flag')],
    [
      6,
      words(`"a"  "1"  ""  null  undefined  true  []  ({})  [1, 2]  [x, y]  ({ k: x })  params.weights  params.rows
        params.text  params.nothing  (() => x)  new Array(3)  new Float64Array(2)  Math.PI  Math.max  f`),
    ],
    [1, words('rng  params  this  arguments  outer  Math  3e6  1n  /x/  (Math.random() < 2)  f(x)')],
  );
  if (depth === 0) return leaf;
  const inner = wildExpression(depth - 1);
  const operator = words('+  -  *  %  <  ===  ==  !=  &&  ||  ??  |  >>>  in  instanceof  ,');
  return weighted(
    [8, leaf],
    [4, shaped('((#) # (#))', inner, operator, inner)],
    [2, shaped('(# ? # : #)', inner, inner, inner)],
    [
      6,
      shaped(
        `(typeof #)  ((#) ** 1)  params.rows.find((row) => row.k > #)  (rng.random() < 0.5 ? params.rows[0] : #)  (-#)  (!#)  (#).length  (#).k  (#)?.k  (#)[0]  (#)()  [...#]  ({ ...# })  \`t\${#}\`  f(#)  Number(#)
        Math.abs(#)  Math.min(...#)  rng.normal(#)  rng.choice(#)  rng.correlatedNormals(#)  new Array(#)  Array.from(#)
        Object.keys(#)  (#).slice(1)  (#).sort()  (#).map((v) => v * 2)  (#).reduce((s, v) => s + v)  (x = #)  (y ??= #)
        (async () => #)  new Map(#)  (#).at(-1)  Array.isArray(#)  (delete (#).k)  (#).toFixed(1)  Float32Array.from(#)
        new Set(#)  (#).size  (#).pop()  (#).shift()  (#).reverse()  (#).flat()  (#).join()  Object.values(#)  Object.entries(#)  Object.fromEntries(#)
        String(#)  parseInt(#)  parseFloat(#)  (+(#).toFixed(1))  (#).filter((v) => v)  (#).flatMap((v) => [v, v])  new Array(#).fill(1)  structuredClone(#)
        (rng.random() < 0.5 ? "b" : #)  (#).keys()  (#).toUpperCase()  new (class { k = 1; constructor(v) { this.i = v; } get j() { return this.i; } })(#)  rng.pick(#)  rng.shuffle(#)`,
        inner,
      ),
    ],
    [
      3,
      shaped(
        `(#)[#]  (#)(#)  ((#).k = #)  ((#)[0] = #)  (#).push(#)  (#).fill(#)  (#).includes(#)  (#).indexOf(#)  ({ [#]: # })
        (#).some(#)  (#).find((v) => v > #)  (({ k = # }) => k)(#)  (([u, ...rest]) => u + rest.length + #)(#)
        (#).concat(#)  (#).splice(#)  (#).unshift(#)  (#).has(#)  (#).get(#)  (#).add(#)  (#).delete(#)  Object.assign(#, #)  Object.is(#, #)  (#).charAt(#)
        Object.hasOwn(#, #)  ((#).length = #)  (#).slice(#)  (#)?.[#]  ((#)[rng.integer(0, 3)] = #)`,
        inner,
        inner,
      ),
    ],
  );
}

function wildBlock(depth) {
  const value = wildExpression(2);
  const simple = shaped('x = #;  y = #;  z = #;  (#);  return #;  var z = #;  throw #;  x += #;', value);
  if (depth === 0) return simple;
  const inner = wildBlock(depth - 1);
  const compound = shaped(
    `if (#) { # }  if (rng.random() < 0.5) x = #; else { # }  for (let i = 0; i < 20 && #; i++) { # }  for (const v of #) { # }
    for (const k in #) { y = k; # }  for (const [i, v] of (#).entries()) { x += i; # }  while (#) { # break; }  try { (#); } catch { # }  switch (#) { case "a": case 1: # }
    { const g = (v = #) => { # }; y = g(); }  { let x = #; # }  { class A { k() { return #; } }; # }`,
    value,
    inner,
  );
  return fc
    .array(fc.oneof(simple, compound), { minLength: 1, maxLength: 3 })
    .map((lines) => lines.join('\n'));
}

/** Bodies that are valid JavaScript, and little else. */
export const wildPrograms = fc
  .tuple(wildBlock(2), wildExpression(1))
  .map(
    ([body, last]) =>
      `'use strict'; let x = rng.random(), y; var z = 2; function f(v) { return v > 1 ? f(v - 1) : v; }\n${body}\nreturn +${last};`,
  );
