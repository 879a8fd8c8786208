// Run in a process of its own: node gmsh-fuzzer.js <seed> <trials> <file>… Prints a tally as JSON.
import { readFileSync } from 'node:fs';
import { MeshError, readGmsh } from 'ulam/mesh';

const [seed, trials, ...files] = process.argv.slice(2);

// The heap's limit does not cover typed arrays, and untouched pages do not show in the resident size.
let largestArray = 0;
for (const name of ['Uint8Array', 'Uint32Array', 'Int32Array', 'Float64Array']) {
  globalThis[name] = new Proxy(globalThis[name], {
    construct(Type, args) {
      if (typeof args[0] === 'number')
        largestArray = Math.max(largestArray, args[0] * Type.BYTES_PER_ELEMENT);
      return new Type(...args);
    },
  });
}

let state = Number(seed);
function below(limit) {
  state = (Math.imul(state, 1664525) + 1013904223) >>> 0;
  return Math.floor((state / 2 ** 32) * limit);
}
const pick = (list) => list[below(list.length)];

const WORDS = [
  '0',
  '-1',
  '',
  '1e9',
  '99999999',
  '2147483647',
  '4294967296',
  '9007199254740991',
  '9'.repeat(400),
  'nan',
  '$Nodes',
  '"',
];
const INTEGERS = [0, -1, 99_999_999, 2 ** 31 - 1, -(2 ** 31), 65_536];
const splice = (bytes, start, end, middle = '') =>
  Buffer.concat([bytes.subarray(0, start), Buffer.from(middle), bytes.subarray(end)]);

const DAMAGE = [
  (bytes, at) => splice(bytes, at, at + 1, [below(256)]),
  (bytes, at) => splice(bytes, at, at + 1, [bytes[at] ^ (1 << below(8))]),
  (bytes, at) => splice(bytes, at, at + 1 + below(200)),
  (bytes, at) => splice(bytes, at, at, bytes.subarray(at, at + 1 + below(200))),
  (bytes, at) => splice(bytes, at, at + 4, Int32Array.of(pick(INTEGERS)).buffer),
  (bytes, at) => {
    const number = /\d+/.exec(bytes.latin1Slice(at));
    return number
      ? splice(bytes, at + number.index, at + number.index + number[0].length, pick(WORDS))
      : bytes;
  },
];

function isSound(mesh) {
  const ids = [mesh.nodeIds, mesh.elementIds];
  return (
    ids.every((list) => new Set(list).size === list.length && list.every(Number.isSafeInteger)) &&
    mesh.elementNodes.every((node) => node < mesh.nodeCount) &&
    mesh.elementOffsets[mesh.elementCount] === mesh.elementNodes.length &&
    mesh.coordinates.every(Number.isFinite) &&
    mesh.elementData.every((field) => field.values.length === field.components * field.elementIds.length)
  );
}

const tally = { refused: 0, read: 0, faults: [], worstGrowth: 0 };
for (const file of files) {
  const original = readFileSync(file);
  const headings = [...original.latin1Slice().matchAll(/^\$(?!End)\w+\n/gim)];
  // Counts come just after headings, so half of the damage goes there.
  const starts = headings.map((heading) => heading.index + heading[0].length);
  for (let trial = 0; trial < Number(trials); trial++) {
    let bytes = original;
    for (let left = 1 + below(2); left > 0; left--) {
      bytes = pick(DAMAGE)(bytes, below(2) ? below(bytes.length) : pick(starts) + below(pick([1, 60])));
    }
    largestArray = 0;
    try {
      if (!isSound(readGmsh(bytes))) throw new Error('The mesh is unsound.');
      tally.read++;
    } catch (error) {
      if (error instanceof MeshError && /at (line|byte) \d+/.test(error.message)) tally.refused++;
      else tally.faults.push(`${file}, trial ${trial}: ${error}`);
    }
    tally.worstGrowth = Math.max(tally.worstGrowth, largestArray / bytes.length);
  }
}
console.log(JSON.stringify(tally));
