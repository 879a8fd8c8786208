// Sorts a run's numeric outputs into those that are drawn alone and those that are drawn along an index.
import { type OutputSummary, isText } from '../core/result/output-result.js';
import { type Nested, type Path, isItem, nameOf } from '../support/layout.js';

type Summary = OutputSummary<unknown>;

/** Stands for every index of an array, in a group's path. */
const EACH = -1;

/** In an array of records, a field makes one group over all the records: `years[].wealth`. */
export function groupOutputs(outputs: Nested<Summary>): [name: string, output: Summary | Summary[]][] {
  const groups = new Map<string, [string, Summary | Summary[]]>();

  function visit(node: Nested<Summary>, path: Path): void {
    if (!isItem(node)) {
      const entries = Array.isArray(node) ? [...node.entries()] : Object.entries(node);
      return entries.forEach(([key, child]) => visit(child, [...path, key]));
    }
    if (isText(node)) return;
    const last = path.findLastIndex((key) => typeof key === 'number');
    const shared = path.map((key, depth) => (depth === last ? EACH : key));
    const key = JSON.stringify(shared);
    const name = nameOf(last === path.length - 1 ? path.slice(0, -1) : shared).replace(`[${EACH}]`, '[]');
    if (!groups.has(key)) groups.set(key, [name, last < 0 ? node : []]);
    const [, group] = groups.get(key)!;
    if (Array.isArray(group)) group.push(node);
  }

  visit(outputs, []);
  return [...groups.values()];
}
