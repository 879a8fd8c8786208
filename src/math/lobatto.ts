// The Gauss-Lobatto rule. Unlike Gauss's it has nodes at the ends, where a fitted density is apt to spike.
import { cos } from './trigonometric.js';

/** The rule is exact up to degree 2 × 16 - 3. */
export const RULE_SIZE = 16;
const DEGREE = RULE_SIZE - 1;

/** The nodes are the roots of t Pₙ - Pₙ₋₁, whose derivative is (n + 1) Pₙ. */
function findNode(index: number): { node: number; weight: number } {
  let [node, last] = [-cos((Math.PI * index) / DEGREE), 1];
  for (let step = 0; step < 8; step++) {
    let older = 1;
    last = node;
    for (let k = 2; k <= DEGREE; k++)
      [older, last] = [last, ((2 * k - 1) * node * last - (k - 1) * older) / k];
    node -= (node * last - older) / (RULE_SIZE * last);
  }
  return { node, weight: 2 / (DEGREE * RULE_SIZE * last * last) };
}

let rule: { node: number; weight: number }[] | undefined;

/** Calls `visit` at each node from `low` to `high`. The weights add up to high - low. */
export function forEachNode(
  low: number,
  high: number,
  visit: (t: number, weight: number, index: number) => void,
): void {
  rule ??= Array.from({ length: RULE_SIZE }, (_, index) => findNode(index));
  const half = (high - low) / 2;
  for (let i = 0; i < RULE_SIZE; i++) visit(low + half * (rule[i].node + 1), half * rule[i].weight, i);
}

/** The ends of `count` equal panels from -1 to 1. */
export function equalPanels(count: number): [low: number, high: number][] {
  return Array.from({ length: count }, (_, i) => [(2 * i) / count - 1, (2 * i + 2) / count - 1]);
}
