import { checkKeys, checkType, describe } from '../../support/check.js';
import { type ElementData, Mesh } from '../mesh.js';
import { readField } from './element-data.js';
import { type Elements, noElements, readElementBlocks, readElementRows } from './elements.js';
import { Entities } from './entities.js';
import { MeshError } from './errors.js';
import { listGroups, type PhysicalName, readPhysicalNames } from './groups.js';
import { IdIndex } from './id-index.js';
import { type Nodes, readNodeBlocks, readNodeRows } from './nodes.js';
import { Scanner } from './scanner.js';

/** What the sections have given so far. */
interface Contents {
  version?: string;
  names: PhysicalName[];
  entities: Entities;
  nodes?: Nodes;
  elements?: Elements;
  fields: ElementData[];
}

/** The options of {@link readGmsh}. */
export interface ReadGmshOptions {
  /**
   * Whether to leave out each damaged section of field data, and list it in the mesh's `warnings`. Default
   * false.
   */
  skipDamagedData?: boolean;
}

const DATA_SECTIONS = ['$ElementData', '$NodeData', '$ElementNodeData'];

/**
 * Reads a mesh from the contents of a Gmsh file: MSH 1, 2 or 4, ASCII or binary. Throws {@link MeshError}
 * if it cannot.
 *
 * @example
 * ```js
 * import { readGmsh } from 'ulam/mesh';
 *
 * // For a file, write readGmsh(readFileSync('rock.msh')).
 * const mesh = readGmsh(`$MeshFormat
 * 2.2 0 8
 * $EndMeshFormat
 * $Nodes
 * 3
 * 1 0 0 0
 * 2 3 0 0
 * 3 0 3 0
 * $EndNodes
 * $Elements
 * 1
 * 1 2 2 1 1 1 2 3
 * $EndElements`);
 * console.log(mesh.nodeCount, mesh.elementCount, [...mesh.centres]); // 3 1 [ 1, 1, 0 ]
 * ```
 */
export function readGmsh(bytes: Uint8Array | ArrayBuffer | string, options: ReadGmshOptions = {}): Mesh {
  // `files.map(readGmsh)` passes an index.
  const given = typeof options === 'number' ? {} : options;
  checkKeys('options', given, ['skipDamagedData']);
  const { skipDamagedData = false } = given;
  checkType('skipDamagedData', skipDamagedData, 'boolean');
  const scanner: Scanner = new Scanner(withoutByteOrderMark(toBytes(bytes)));
  const contents: Contents = { names: [], entities: new Entities(), fields: [] };
  const warnings: string[] = [];
  for (let heading; (heading = scanner.openSection());) {
    if (heading === '$NOD') contents.version ??= '1';
    const ending = `${contents.version === '1' ? '$END' : '$End'}${heading.slice(1)}`;
    const [start, soundFields] = [scanner.mark, contents.fields.length];
    try {
      if (!readSection(scanner, contents)) scanner.skipTo(ending);
      scanner.closeSection(ending);
    } catch (error) {
      if (!(error instanceof MeshError && contents.version && DATA_SECTIONS.includes(heading))) throw error;
      if (!skipDamagedData) {
        if (!contents.elements && soundFields === 0) throw error;
        throw new MeshError(`${error.message} To read the rest, pass { skipDamagedData: true } to readGmsh.`);
      }
      warnings.push(
        error.message.replace('Cannot read the mesh', 'A damaged section is left out. The fault is'),
      );
      contents.fields.length = soundFields;
      scanner.abandonSection(start, ending);
    }
  }

  const { version, names, fields } = contents;
  if (version === undefined) scanner.fail('the file ends before $MeshFormat');
  if (!contents.elements && (contents.nodes || fields.length === 0)) {
    scanner.fail(`the file ends before its ${contents.nodes ? 'elements' : 'nodes or element data'}`);
  }
  const none = new Float64Array(0);
  const nodes = contents.nodes ?? { ids: none, coordinates: none, index: new IdIndex(none) };
  const elements = contents.elements ?? noElements(scanner, nodes.index);
  return new Mesh({
    version,
    nodeIds: nodes.ids,
    coordinates: nodes.coordinates,
    ...elements.parts,
    physicalGroups: listGroups(names, elements.usedTags),
    elementData: followRepeats(fields, elements),
    ...(warnings.length > 0 && { warnings }),
  });
}

function toBytes(input: unknown): Uint8Array {
  if (typeof input === 'string') {
    if (/^[^$\n]+\.msh\d*$/i.test(input)) {
      throw new TypeError(`readGmsh takes the contents of a file, not its name; got ${describe(input)}.`);
    }
    return new TextEncoder().encode(input);
  }
  // Unlike instanceof, these tests hold across realms.
  if (ArrayBuffer.isView(input)) return new Uint8Array(input.buffer, input.byteOffset, input.byteLength);
  if (Object.prototype.toString.call(input) === '[object ArrayBuffer]')
    return new Uint8Array(input as ArrayBuffer);
  throw new TypeError(`bytes must be a Uint8Array, an ArrayBuffer or a string; got ${describe(input)}.`);
}

function withoutByteOrderMark(bytes: Uint8Array): Uint8Array {
  const begins = (...mark: number[]): boolean => mark.every((byte, i) => bytes[i] === byte);
  if (begins(0xef, 0xbb, 0xbf)) return bytes.subarray(3);
  const encoding = begins(0xff, 0xfe) ? 'utf-16le' : begins(0xfe, 0xff) ? 'utf-16be' : undefined;
  return encoding ? new TextEncoder().encode(new TextDecoder(encoding).decode(bytes)) : bytes;
}

/** False if the open section is of no use here. */
function readSection(scanner: Scanner, contents: Contents): boolean {
  const known = (): string => contents.version ?? scanner.fail('$MeshFormat must come first');
  const hasBlocks = (): boolean => known().startsWith('4');
  const second = 'this section comes twice, and only one mesh can be read from a file';
  switch (scanner.section) {
    case '$MeshFormat': {
      // A program that appends data to a file may repeat its header.
      const version = readFormat(scanner);
      contents.version ??= version;
      return true;
    }
    case '$PhysicalNames':
      readPhysicalNames(scanner, known(), contents.names);
      return true;
    case '$Entities':
    case '$PartitionedEntities':
      if (!hasBlocks()) return false;
      if (contents.elements) scanner.fail('this section must come before $Elements');
      contents.entities.read(scanner, scanner.section === '$PartitionedEntities', known());
      return true;
    case '$NOD':
    case '$Nodes':
    case '$ParametricNodes':
      if (contents.nodes) scanner.fail(second);
      contents.nodes = hasBlocks() ? readNodeBlocks(scanner, known()) : readNodeRows(scanner);
      return true;
    case '$ELM':
    case '$Elements': {
      if (contents.elements) scanner.fail(second);
      const { index } = contents.nodes ?? scanner.fail('the nodes must come before the elements');
      contents.elements = hasBlocks()
        ? readElementBlocks(scanner, index, contents.entities, known())
        : readElementRows(scanner, index);
      return true;
    }
    case '$ElementData':
      known();
      contents.fields.push(readField(scanner));
      return true;
    default:
      return false;
  }
}

/** Sets the scanner's layout, and returns the version. */
function readFormat(scanner: Scanner): string {
  const number = scanner.double('a version');
  const version = Number.isInteger(number) ? number.toFixed(1) : String(number);
  if (!['2.0', '2.1', '2.2', '4.0', '4.1'].includes(version)) {
    scanner.fail(`MSH ${version} is not supported. Convert it: gmsh old.msh -save -format msh41 -o new.msh`);
  }
  const fileType = scanner.size('the file type');
  if (fileType > 1) scanner.fail(`the file type must be 0 for ASCII or 1 for binary, but is ${fileType}`);
  // The size of a double up to MSH 4.0, and of an id or a count in MSH 4.1.
  const dataSize = scanner.size('the data size');
  scanner.isBinaryFile = fileType === 1;
  if (!scanner.isBinaryFile) return version;
  if (dataSize !== 8 && !(dataSize === 4 && version === '4.1')) {
    scanner.fail(`a data size of ${dataSize} is not supported`);
  }
  scanner.sizeBytes = version.startsWith('4') ? dataSize : 4;
  scanner.beginData();
  const one = scanner.int('the mark of byte order');
  if (one === 0x1000000) scanner.isLittleEndian = !scanner.isLittleEndian;
  else if (one !== 1) scanner.fail(`the mark of byte order must be 1, but is ${one}`);
  return version;
}

/** Data may name any of an element's rows. It moves to the id that was kept, where the last value wins. */
function followRepeats(fields: ElementData[], { repeatIds, originalIds }: Elements): ElementData[] {
  if (repeatIds.length === 0 || fields.length === 0) return fields;
  const repeats = new IdIndex(Float64Array.from(repeatIds));
  return fields.map((field) => {
    const { components } = field;
    const ids = field.elementIds.map((id) => originalIds[repeats.positionOf(id)] ?? id);
    const rows = [...new Map(Array.from(ids, (id, row) => [id, row])).values()];
    const values = new Float64Array(rows.length * components);
    rows.forEach((row, i) =>
      values.set(field.values.subarray(row * components, (row + 1) * components), i * components),
    );
    return { ...field, elementIds: Float64Array.from(rows, (row) => ids[row]), values };
  });
}
