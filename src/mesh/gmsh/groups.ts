import type { PhysicalGroup } from '../mesh.js';
import { unquote } from './names.js';
import type { Scanner } from './scanner.js';

/** MSH 2.0 need not give a name its dimension. */
export type PhysicalName = Omit<PhysicalGroup, 'dim'> & { dim: number | undefined };

export function readPhysicalNames(scanner: Scanner, version: string, names: PhysicalName[]): void {
  for (let left = scanner.count('names', 2); left > 0; left--) {
    let dim = version === '2.0' ? undefined : scanner.dimension();
    let tag = scanner.int('a physical tag');
    let text = scanner.restOfLine();
    // Many files that say 2.0 have the rows of 2.2.
    const [, second, rest] = /^(-?\d{1,10})\s+(.+)/s.exec(text) ?? [];
    if (dim === undefined && second && tag >= 0 && tag <= 3) [dim, tag, text] = [tag, Number(second), rest];
    if (text === '') scanner.fail('the line ends before the name');
    names.push({ dim, tag: Math.abs(tag), name: unquote(scanner, text) });
  }
}

/** The groups that are named, and those that elements are in. */
export function listGroups(names: PhysicalName[], usedTags: Set<number>[]): PhysicalGroup[] {
  const groups = usedTags.map(
    (tags) => new Map([...tags].filter((tag) => tag !== 0).map((tag) => [tag, ''])),
  );
  for (const { dim, tag, name } of names) {
    const places = dim === undefined ? groups.filter((tags) => tags.has(tag)) : [groups[dim]];
    for (const tags of places) tags.set(tag, name);
  }
  return groups.flatMap((tags, dim) =>
    [...tags].sort(([a], [b]) => a - b).map(([tag, name]) => ({ dim, tag, name })),
  );
}
