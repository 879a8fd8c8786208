// Random programs that keep their state in classes, growing arrays, grids, records, maps and sets.
import fc from 'fast-check';
import { shaped, weighted, words } from './arbitraries.js';

const CLASSES = `
const KINDS = ['b', 'a', '7', 'c', '2'], WORTH = { a: 1, b: 10, c: 100, 2: -2, 7: -7 };
const NAMES = ['a', 'b', 'c', 'k0,-1', 'k0,10', 'k1,-1', 'k1,10'];
const STOCK = [{ key: 1, id: -1, kind: 'a' }, { key: 0, id: -2, kind: 'c' }], RATES = new Map([['a', 2], [3, 5], ['7', 9]]);
class Item {
  #hits = 0;
  link = null;
  constructor(key, id, kind) { this.key = key; this.id = id; this.kind = kind; }
  get score() { return 2 * this.key + this.#hits; }
  set score(value) { this.key = value % 4; }
  hit(amount) { this.#hits += amount; return this; }
  static of(key, id) { return new Item(key, id, 'a'); }
}
class Heavy extends Item {
  parts = [];
  constructor(key, id) { super(key + 1, id, 'c'); this.parts.push(key); }
  get score() { return super.score + this.parts.length; }
  set score(value) { this.parts.unshift(value); }
  hit(amount) { this.parts.push(amount); return super.hit(2 * amount); }
}`;

const START = `
const die = (sides) => rng.integer(0, sides), kind = () => KINDS[die(5)];
let a = die(4), b = params.p, ids = 0, numbers = [3, 1], texts = ['a'], twin = numbers, maybe = null;
let items = [new Item(1, ids++, 'b')], item = items[0], point = { x: 0, y: 1 };
const origin = point, points = [point], grid = Array.from({ length: 3 }, () => new Array(2).fill(0));
const counts = {}, votes = { a: 0, b: 0, c: 0, 2: 0, 7: 0 }, map = new Map(), set = new Set([2]);
const mix = (hash, value) => (31 * hash + (NAMES.indexOf(value) + 1 || Math.trunc(value) || 0) + (typeof value === 'string')) % 1000003;
const digest = (values) => { let hash = 1; for (const value of values) hash = mix(hash, value); return hash; };`;

/** What to report of each part of the state, if the program names it. */
const REPORTS = {
  'numbers|twin': 'digest(numbers), digest(twin), numbers === twin',
  texts: 'digest(texts.map((text) => WORTH[text]))',
  'item|maybe':
    'digest(items.flatMap((each) => [each.id, each.score, each.link?.id])), item.id, item.score, maybe?.id ?? 0',
  'point|origin': 'digest(points.map(({ x, y }) => 3 * x + y)), origin.x, point.y',
  grid: 'digest(grid.flat())',
  counts: 'digest(Object.entries(counts).flat())',
  votes: 'digest(Object.values(votes))',
  '(?<!\\.)map': 'digest(map.keys()), digest(map.values())',
  set: 'digest(set)',
};

const TEXT = words(
  `kind()  kind()  'a'  '7'  (texts.at(-1) ?? 'b')  item.kind  rng.pick(KINDS)  (a > 1 ? 'c' : '2')`,
);
const KEY = weighted(
  [4, TEXT],
  [4, words('die(3)  die(40)  2  (die(3) - 1.5)  -0  `${die(3)}`')],
  [1, words('`k${die(2)},${11 * die(2) - 1}`')],
);

function number(depth) {
  const leaf = weighted(
    [6, words('a  b  1  2  die(3)  die(5)  die(9)  params.turns')],
    [
      6,
      words(`numbers.length  (numbers[die(4)] ?? -1)  (numbers.pop() ?? 0)  (numbers.shift() ?? 0)  (twin.at(-1) ?? 0)  Math.max(0, ...numbers)
        numbers.indexOf(1)  numbers.lastIndexOf(2)  numbers.reduce((sum, x) => sum + x, 0)  numbers.reduceRight((sum, x) => (2 * sum + x) % 99, 1)
        texts.length  item.score  item.key  items.length  items.indexOf(item)  (items.find((each) => each.key > 1)?.id ?? -1)  (maybe ? maybe.key : 7)
        (item.link?.link?.key ?? 0)  (item instanceof Heavy ? 1 : 0)  STOCK[die(2)].key  point.x  origin.y  (point === origin ? 1 : 0)
        grid[die(3)][die(2)]  (grid[die(4)]?.[die(3)] ?? 5)  Object.keys(counts).length  map.size  set.size  (set.values().next().value === 2 ? 1 : 0)`),
    ],
    [
      2,
      shaped(
        'WORTH[#]  votes[#]  (texts.includes(#) ? 1 : 0)  texts.filter((text) => text < #).length  (RATES.get(#) ?? 0)',
        TEXT,
      ),
    ],
    [
      2,
      shaped(
        '(counts[#] ?? 0)  (# in counts ? 1 : 0)  (map.get(#) ?? 0)  (set.has(#) ? 1 : 0)  (RATES.get(#) ?? 0)  (WORTH[#] ?? 3)',
        KEY,
      ),
    ],
  );
  if (depth === 0) return leaf;
  const inner = number(depth - 1);
  return weighted([3, leaf], [1, shaped('(# + #)  (# - #)  (# < 2 ? # : 1)', inner, inner)]);
}

const NUMBER = number(1);
const ITEM = weighted(
  [3, shaped('new Item(die(3), ids++, #)  new Heavy(die(3), ids++)  Item.of(die(2), ids++)', TEXT)],
  [
    2,
    words('item  (items[die(3)] ?? item)  (maybe ?? item)  (items.pop() ?? item)  (items.shift() ?? item)'),
  ],
);

/** Comparators with ties, among them two that never say so. */
const ORDER = words(
  'x.key - y.key  y.score - x.score  (x.key > y.key ? 1 : -1)  (x.key < y.key ? -1 : 1)  x.kind.localeCompare(y.kind)',
);

const SIMPLE = weighted(
  [3, shaped('a = #;  b += #;', NUMBER)],
  [
    8,
    shaped(
      `numbers.push(#, #);  numbers.unshift(#);  twin.push(#);  numbers.splice(#, #);  numbers.splice(die(3), die(2), #, #);  numbers = numbers.slice(#);
      numbers = [...numbers, #].slice(-30);  numbers = numbers.concat(#, [#, 4]);  numbers = numbers.filter((x) => x !== a);  numbers[numbers.length] = #;
      numbers = numbers.slice(0, 9).flatMap((x) => (x > 1 ? [x, 0] : []));  numbers.reverse();  numbers.sort((x, y) => x - y);  twin = numbers;  twin = [#];
      [numbers, twin] = [twin, numbers];  numbers.length = 0;  numbers.fill(#, 1);  numbers = Array.from({ length: die(4) }, (_, i) => i + a);
      numbers.push(...twin.slice(0, 3));  numbers.forEach((x, i) => x > 2 && numbers.splice(i, 1));  [a = 0, ...twin] = numbers;  rng.shuffle(numbers);
      for (let n = die(2) * die(90); n > 0; n--) numbers.push(die(50));  numbers = [...new Int8Array(numbers).sort()];  twin = [die(120), die(12), 1].sort();`,
      NUMBER,
      NUMBER,
    ),
  ],
  [
    2,
    shaped(
      'texts.push(#);  texts.sort();  texts = [...new Set(texts)];  texts.unshift(#);  texts = texts.filter((text) => text !== item.kind);',
      TEXT,
    ),
  ],
  [
    6,
    shaped(
      `items.push(#);  items.unshift(#);  item = #;  maybe = #;  maybe = null;  item.link = #;  (#).hit(#);  (#).score = #;  (#).key++;  items.splice(die(3), 1, #);
      items = items.filter((each) => each !== item);  for (const each of items) each.key = (each.key + 1) % 3;  items.reverse();
      for (let n = die(2) * die(70); n > 0; n--) items.push(Item.of(die(6), ids++));`,
      ITEM,
      NUMBER,
    ),
  ],
  [3, shaped('items.sort((x, y) => #);  items = items.toSorted((x, y) => #);', ORDER)],
  [
    3,
    shaped(
      `point = { x: #, y: # };  point = { ...point, y: # };  point.x += #;  origin.y--;  points.push(point);  point = points[die(points.length)];
      point = die(2) ? origin : point;  Object.assign(point, { y: # });`,
      NUMBER,
      NUMBER,
    ),
  ],
  [
    2,
    shaped(
      'grid[die(3)][die(2)] += #;  grid[die(3)] = grid[die(3)];  grid[die(3)] = [#, #];  grid[die(3)].reverse();',
      NUMBER,
      NUMBER,
    ),
  ],
  [1, shaped('votes[#] += #;', TEXT, NUMBER)],
  [
    7,
    shaped(
      `{ const key = #; counts[key] = (counts[key] || 0) + #; }  counts[#] ??= #;  delete counts[#];  map.set(#, #);  map.delete(#);  set.add(#);  set.delete(#);
      for (const key in counts) a = mix(a, key) % 7;  for (const [key, value] of map) if (value > 1) map.delete(key);  set.clear();
      for (const key of set) if (set.size < 30 && die(3)) { set.delete(key); set.add(die(60)); }  map.forEach((value) => (b += value));
      for (let n = die(2) * die(50); n > 0; n--) map.set(die(70), n);  Object.assign(counts, Object.fromEntries(map));`,
      KEY,
      NUMBER,
    ),
  ],
);

function block(depth) {
  const list = (statement) =>
    fc.array(statement, { minLength: 1, maxLength: depth + 2 }).map((lines) => lines.join('\n'));
  if (depth === 0) return list(SIMPLE);
  const [inner, i] = [block(depth - 1), `i${depth}`];
  return list(
    weighted(
      [6, SIMPLE],
      [2, shaped('if (die(2)) { # }  if (a > 1) { # } else { # }', inner, inner)],
      [3, shaped(`for (let ${i} = 0; ${i} < #; ${i}++) { # }`, words('2  params.turns  die(7)  12'), inner)],
      [1, shaped('while (die(4)) { # if (!die(5)) break; }', inner)],
    ),
  );
}

/** Bodies of a function that returns `(rng, params) => …`, which must compile. Its classes are outside it, or inside. */
export const collectionPrograms = fc.tuple(block(2), fc.boolean()).map(([body, isInside]) => {
  const reports = Object.entries(REPORTS).flatMap(([names, report]) =>
    new RegExp(names).test(body) ? report : [],
  );
  const [outer, inner] = isInside ? ['', CLASSES] : [CLASSES, ''];
  return `'use strict'; ${outer}\nreturn (rng, params) => {${inner}${START}\n${body}\nreturn [a, b, ${[...reports, 'rng.uint32()']}];\n};`;
});
