import type { Scanner } from './scanner.js';

/** MSH 4 gives physical tags to the parts of the geometry, and each element belongs to one part. */
export class Entities {
  /** By dimension and tag. Null marks a seam between partitions. */
  private readonly physicalTags = [0, 1, 2, 3].map(() => new Map<number, number[] | null>());
  private readonly ghosts = new Set<number>();

  read(scanner: Scanner, isPartitioned: boolean, version: string): void {
    scanner.beginData();
    if (isPartitioned) {
      scanner.size('the number of partitions');
      for (let left = scanner.count('ghost entities', 2); left > 0; left--) {
        this.ghosts.add(scanner.int('an entity tag'));
        scanner.int('a partition');
      }
    }
    const counts = ['points', 'curves', 'surfaces', 'volumes'].map((items) => scanner.count(items, 5));
    counts.forEach((count, dim) => {
      for (let i = 0; i < count; i++) this.readEntity(scanner, dim, isPartitioned, version);
    });
  }

  /** Null if the elements are not the mesh's own: seams, and ghost copies of another partition's elements. */
  tagsOf(scanner: Scanner, dim: number, entity: number): number[] | null {
    const tags = this.physicalTags[dim].get(entity);
    if (tags !== undefined) return tags;
    if (this.ghosts.has(entity)) return null;
    if (this.physicalTags.every(({ size }) => size === 0)) return [];
    return scanner.fail(`$Entities has no entity of dimension ${dim} with tag ${entity}`);
  }

  private readEntity(scanner: Scanner, dim: number, isPartitioned: boolean, version: string): void {
    const entity = scanner.int('an entity tag');
    if (this.physicalTags[dim].has(entity))
      scanner.fail(`two entities of dimension ${dim} have the tag ${entity}`);
    let parentDim = dim;
    if (isPartitioned) {
      parentDim = scanner.int('a dimension');
      scanner.int('an entity tag');
      readList(scanner, 'partitions');
    }
    // MSH 4.0 gives even a point a bounding box.
    for (let i = dim === 0 && version !== '4.0' ? 3 : 6; i > 0; i--) scanner.double('a coordinate');
    // A sign only gives the orientation.
    const tags = new Set(readList(scanner, 'physical tags').map(Math.abs));
    tags.delete(0);
    if (dim > 0) readList(scanner, 'bounding entities');
    scanner.endRow();
    // A seam inherits the tags of what it cuts, which mean other groups in its own, lower dimension.
    this.physicalTags[dim].set(entity, parentDim > dim ? null : [...tags]);
  }
}

function readList(scanner: Scanner, items: string): number[] {
  return Array.from({ length: scanner.count(items, 1) }, () => scanner.int('a tag'));
}
