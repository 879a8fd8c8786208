import type { PhysicalGroup } from '../mesh.js';
import type { Elements } from './elements.js';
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
export function listGroups(names: PhysicalName[], elements: Elements['parts']): PhysicalGroup[] {
  const { regions, elementDimensions: dimensions, overlaps } = elements;
  const groups = [0, 1, 2, 3].map(() => new Map<number, string>());
  for (let i = 0; i < regions.length; i++) {
    const isLikeLast = i > 0 && regions[i] === regions[i - 1] && dimensions[i] === dimensions[i - 1];
    if (!isLikeLast && regions[i] !== 0) groups[dimensions[i]].set(regions[i], '');
  }
  for (const { start, end, tags } of overlaps) {
    for (const dim of new Set(dimensions.subarray(start, end)))
      for (const tag of tags) groups[dim].set(tag, '');
  }
  for (const { dim, tag, name } of names) {
    const places = dim === undefined ? groups.filter((tags) => tags.has(tag)) : [groups[dim]];
    for (const tags of places) tags.set(tag, name);
  }
  return groups.flatMap((tags, dim) =>
    [...tags].sort(([a], [b]) => a - b).map(([tag, name]) => ({ dim, tag, name })),
  );
}
