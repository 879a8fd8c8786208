// Stores as another program would leave them: without notes, and from random numbers of their own.
import { createRng } from 'ulam';
import { MemoryStore } from 'ulam/mlmc';

export const STEPS = [0.5, 0.1, 0.02];
export const FLUX = [{ name: 'flux', unit: 'm', shape: [1, 1], times: [1], locations: ['0'] }];

/** `draw(rng, step, coarseStep, index)` gives [fine, coarse]. */
export function foreignStore(counts, draw, seed = 1000) {
  const [store, rng] = [new MemoryStore(), createRng(seed)];
  store.setQuantities(FLUX);
  counts.forEach((count, level) => {
    store.schedule(level, { parameters: [STEPS[level]], cost: undefined, scheduled: count });
    for (let start = 0; start < count; start += 500) {
      const indices = new Float64Array(Math.min(500, count - start)).map((_, i) => start + i);
      const pairs = Array.from(indices, (i) => draw(rng, STEPS[level], STEPS[level - 1], i));
      const sideOf = (side) => [Float64Array.from(pairs, (pair) => (side > level ? 0 : pair[side]))];
      store.add(level, { chunk: { indices, fine: sideOf(0), coarse: sideOf(1) }, failures: [], seconds: 1 });
    }
  });
  return store;
}

/** What `syntheticModel` makes of the input x. */
export const perturbed = (x, ...steps) => steps.map((step) => x + step * Math.sqrt(1e-4 + Math.abs(x)));
export const synthetic = (rng, fine, coarse) => perturbed(rng.normal(), fine, coarse);
