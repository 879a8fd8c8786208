import { checkKeys, checkType, describe } from '../../support/check.js';
import { type ElementData, Mesh } from '../mesh.js';
import { checkFields, type ElementDataInput, writeField } from './element-data.js';
import { IdIndex } from './id-index.js';
import { checkIds, MAX_INT, Printer } from './printer.js';

/** The options of {@link writeGmsh}. */
export interface WriteGmshOptions {
  /** Whether to write a binary file, not ASCII. Default false. */
  binary?: boolean;
  /** The fields to write. Default: the mesh's own. */
  elementData?: readonly ElementDataInput[];
  /**
   * Whether to number the nodes and elements from 1, in the mesh's order. Ids above 2³¹ − 1 need it.
   * Default false.
   */
  renumber?: boolean;
}

const RENUMBER = ' Pass { renumber: true } to write new ids.';

/**
 * Returns the bytes of an MSH 2.2 file with a mesh and its fields. Throws `RangeError` for an id that the
 * format cannot hold, unless `renumber` is set.
 */
export function writeGmsh(mesh: Mesh, options: WriteGmshOptions = {}): Uint8Array {
  if (!Array.isArray(mesh?.overlaps))
    throw new TypeError(`mesh must come from readGmsh; got ${describe(mesh)}.`);
  checkKeys('options', options, ['binary', 'elementData', 'renumber']);
  const printer = startFile(options.binary);
  const { elementData = mesh.elementData, renumber = false } = options;
  checkType('renumber', renumber, 'boolean');
  const known = new IdIndex(mesh.elementIds);
  const given = checkFields(elementData, known, mesh.elementData);
  const fields = renumber ? given.map((field) => renumberField(field, known)) : given;
  const written = renumber ? renumberMesh(mesh) : mesh;
  checkIds('mesh.nodeIds', written.nodeIds, RENUMBER);
  checkIds('mesh.elementIds', written.elementIds, RENUMBER);
  fields.forEach(({ elementIds }, i) => checkIds(`elementData[${i}].elementIds`, elementIds));
  writeNames(printer, written);
  writeNodes(printer, written);
  writeElements(printer, written);
  for (const field of fields) writeField(printer, field);
  return printer.finish();
}

function renumberMesh(mesh: Mesh): Mesh {
  const [nodeIds, elementIds] = [mesh.nodeIds, mesh.elementIds].map((ids) => ids.map((_, i) => i + 1));
  return new Mesh({ ...mesh, nodeIds, elementIds });
}

function renumberField(field: ElementData, known: IdIndex): ElementData {
  const elementIds = field.elementIds.map((id) => known.positionOf(id) + 1);
  const stray = elementIds.indexOf(0);
  if (stray < 0) return { ...field, elementIds };
  throw new RangeError(
    `The field ${describe(field.name)} cannot be renumbered, because the mesh has no element ${field.elementIds[stray]}.`,
  );
}

/**
 * Returns the bytes of an MSH 2.2 file with only fields, for a solver that has the mesh in another file.
 * Throws `RangeError` if there are none.
 */
export function writeGmshFields(
  elementData: readonly ElementDataInput[],
  options: Pick<WriteGmshOptions, 'binary'> = {},
): Uint8Array {
  checkKeys('options', options, ['binary']);
  const printer = startFile(options.binary);
  const fields = checkFields(elementData);
  if (fields.length === 0) throw new RangeError('elementData must have at least one field; got none.');
  for (const field of fields) writeField(printer, field);
  return printer.finish();
}

function startFile(binary = false): Printer {
  checkType('binary', binary, 'boolean');
  const printer = new Printer(binary);
  printer.lines('$MeshFormat', `2.2 ${Number(binary)} 8`);
  // Shows the byte order.
  if (binary) printer.int(1);
  printer.endData('$EndMeshFormat');
  return printer;
}

function writeNames(printer: Printer, { physicalGroups }: Mesh): void {
  const named = physicalGroups.filter(({ name }) => name !== '');
  if (named.length === 0) return;
  printer.lines('$PhysicalNames', named.length);
  // Each came from one line of a file, so it fits on one.
  for (const { dim, tag, name } of named) printer.lines(`${dim} ${tag} "${name}"`);
  printer.lines('$EndPhysicalNames');
}

function writeNodes(printer: Printer, { nodeCount, nodeIds, coordinates }: Mesh): void {
  printer.lines('$Nodes', nodeCount);
  for (let i = 0; i < nodeCount; i++) {
    printer.int(nodeIds[i]);
    for (let axis = 0; axis < 3; axis++) printer.double(coordinates[3 * i + axis]);
    printer.endRow();
  }
  printer.endData('$EndNodes');
}

/** Calls `visit` for each run of elements that have one type and the same groups. */
function forEachRun(mesh: Mesh, visit: (start: number, end: number, tags: readonly number[]) => void): void {
  const { elementCount, elementTypes: types, regions, overlaps } = mesh;
  for (let start = 0, end = 0, next = 0; start < elementCount; start = end) {
    if (overlaps[next]?.end === start) next++;
    const overlap = overlaps.at(next);
    const isInside = overlap !== undefined && overlap.start <= start;
    const limit = isInside ? overlap.end : (overlap?.start ?? elementCount);
    while (end < limit && types[end] === types[start] && regions[end] === regions[start]) end++;
    visit(start, end, isInside ? overlap.tags : [regions[start]]);
  }
}

/** As in Gmsh's own files, an element has a row for each of its groups. The further rows take unused ids. */
function writeElements(printer: Printer, mesh: Mesh): void {
  const { elementIds, elementTypes, elementDimensions, elementNodes, elementOffsets, nodeIds } = mesh;
  const repeats = mesh.overlaps.reduce(
    (sum, { start, end, tags }) => sum + (end - start) * (tags.length - 1),
    0,
  );
  let lastId = elementIds.reduce((a, b) => Math.max(a, b), 0);
  if (lastId + repeats > MAX_INT) {
    throw new RangeError(
      `Elements in several groups would need ids above ${MAX_INT}, which MSH 2.2 cannot hold.${RENUMBER}`,
    );
  }
  // Gmsh puts whole entities in groups, so each set of groups needs an entity. So does each point.
  const entities = new Map<string, number>();
  let points = 0;
  printer.lines('$Elements', mesh.elementCount + repeats);
  forEachRun(mesh, (start, end, tags) => {
    const [type, key] = [elementTypes[start], tags.join()];
    if (!entities.has(key)) entities.set(key, entities.size + 1);
    const shared = entities.get(key)!;
    if (printer.isBinary) for (const value of [type, (end - start) * tags.length, 2]) printer.int(value);
    for (let i = start; i < end; i++) {
      const entity = elementDimensions[i] === 0 ? ++points : shared;
      for (let copy = 0; copy < tags.length; copy++) {
        printer.int(copy === 0 ? elementIds[i] : ++lastId);
        if (!printer.isBinary) {
          printer.int(type);
          printer.int(2);
        }
        printer.int(tags[copy]);
        printer.int(entity);
        for (let k = elementOffsets[i]; k < elementOffsets[i + 1]; k++) printer.int(nodeIds[elementNodes[k]]);
        printer.endRow();
      }
    }
  });
  printer.endData('$EndElements');
}
