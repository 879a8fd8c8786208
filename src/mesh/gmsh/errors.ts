/** Thrown for a mesh file that is damaged, or of a kind that cannot be read. The message says where. */
export class MeshError extends Error {
  override readonly name = 'MeshError';
}
