/** A mesh file is damaged, or is of a kind that cannot be read. */
export class MeshError extends Error {
  override readonly name = 'MeshError';
}
