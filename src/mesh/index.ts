/**
 * Gmsh files and random fields. For Node, Deno and browsers.
 * @module
 */
export type { CorrelationOptions } from './fields/correlations.js';
export type { Points } from './fields/points.js';
export { type FieldSpec, type MeshFields, meshFields } from './fields/mesh-fields.js';
export { type FieldOptions, type RandomField, randomField } from './fields/random-field.js';
export type { ElementDataInput } from './gmsh/element-data.js';
export { MeshError } from './gmsh/errors.js';
export { type ReadGmshOptions, readGmsh } from './gmsh/read.js';
export { type WriteGmshOptions, writeGmsh, writeGmshFields } from './gmsh/write.js';
export type { ElementData, Mesh, PhysicalGroup } from './mesh.js';
