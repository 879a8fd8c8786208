import { dot } from '../../math/linear-algebra.js';
import { type ElementMatrix, multiply } from './assemble.js';

/** Of the residual's norm, relative to the first. */
const TOLERANCE = 1e-12;

/** Conjugate gradients, preconditioned by the diagonal. It changes `head` except at `fixed`, and counts its steps. */
export function solveHead(
  elements: readonly ElementMatrix[],
  head: Float64Array,
  fixed: readonly number[],
): number {
  const diagonal = new Float64Array(head.length);
  for (const { nodes, entries } of elements)
    nodes.forEach((node, i) => (diagonal[node] += entries[i * (nodes.length + 1)]));
  const weights = diagonal.map((entry) => (entry > 0 ? 1 / entry : 0));
  for (const node of fixed) weights[node] = 0;
  const residual = multiply(elements, head).map((x) => -x);
  const direction = residual.map((x, i) => x * weights[i]);
  const first = dot(residual, direction);
  let steps = 0;
  for (let size = first; !(size <= TOLERANCE * TOLERANCE * first); steps++) {
    if (steps > 1000 + 10 * head.length || Number.isNaN(size))
      throw new Error(`No convergence in ${steps} steps.`);
    const change = multiply(elements, direction);
    const length = size / dot(direction, change);
    let next = 0;
    for (let i = 0; i < head.length; i++) {
      head[i] += length * direction[i];
      residual[i] -= length * change[i];
      next += residual[i] * residual[i] * weights[i];
    }
    for (let i = 0; i < head.length; i++)
      direction[i] = residual[i] * weights[i] + (next / size) * direction[i];
    size = next;
  }
  return steps;
}
