import type { PhysicalGroup } from '../mesh.js';
import type { Scanner } from './scanner.js';

/** MSH 2.0 gives a name no dimension. */
export type PhysicalName = Omit<PhysicalGroup, 'dim'> & { dim: number | undefined };

export function readPhysicalNames(scanner: Scanner, version: string, names: PhysicalName[]): void {
  for (let left = scanner.count('names', 2); left > 0; left--) {
    const dim = version === '2.0' ? undefined : scanner.dimension();
    const tag = Math.abs(scanner.int('a physical tag'));
    if (scanner.isAtLineEnd()) scanner.fail('the line ends before the name');
    names.push({ dim, tag, name: scanner.name() });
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
