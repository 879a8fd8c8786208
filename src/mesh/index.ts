export type { Points } from './fields/points.js';
export { type FieldSpec, type MeshFields, meshFields } from './fields/mesh-fields.js';
export { type FieldOptions, type RandomField, randomField } from './fields/random-field.js';
export * from './gmsh/index.js';
