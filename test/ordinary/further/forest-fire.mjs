// Forest fire on a square grid: does a fire lit along the west edge reach the east edge?
import { defineSimulation } from 'ulam';

const EMPTY = 0;
const TREE = 1;
const BURNT = 2;
const NEIGHBOURS = [
  [0, 1],
  [1, 0],
  [0, -1],
  [-1, 0],
];

function plant(rng, size, density) {
  return Array(size)
    .fill()
    .map(() => Array.from({ length: size }, () => (rng.random() < density ? TREE : EMPTY)));
}

function burn(forest) {
  let front = [];
  forest.forEach((row, y) => {
    if (row[0] !== TREE) return;
    row[0] = BURNT;
    front.push({ x: 0, y });
  });
  let steps = 0;
  while (front.length > 0) {
    const next = [];
    for (const { x, y } of front) {
      for (const [dx, dy] of NEIGHBOURS) {
        if (forest[y + dy]?.[x + dx] === TREE) {
          forest[y + dy][x + dx] = BURNT;
          next.push({ x: x + dx, y: y + dy });
        }
      }
    }
    front = next;
    steps++;
  }
  return steps;
}

export default defineSimulation({
  name: 'Forest fire',
  params: { size: 20, density: 0.6 },
  sample(rng, { size, density }) {
    const forest = plant(rng, size, density);
    const duration = burn(forest);
    const burnt = forest.flat().filter((cell) => cell === BURNT).length;
    return { crossed: forest.some((row) => row[size - 1] === BURNT), share: burnt / size ** 2, duration };
  },
});
