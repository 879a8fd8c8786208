export type { ElementData, Mesh, PhysicalGroup } from '../mesh.js';
export { MeshError } from './errors.js';
export type { ElementDataInput } from './fields.js';
export { readGmsh } from './read.js';
export { writeGmsh, writeGmshFields, type WriteGmshOptions } from './write.js';
