// Writes all that a store holds into a new HDF5 file, in the Python toolkit's layout.
import type { FailedSample, StoredLevel } from '../../mlmc/store.js';
import { checksum } from './checksum.js';
import type { Contents } from './contents.js';
import { encodeJson } from './exact-json.js';
import type { TypeCode } from './h5wasm.js';
import type { Hdf5File } from './hdf5-file.js';
import {
  type ArchivedLevel,
  CHECKSUM_ATTRIBUTE,
  type Edition,
  FORMAT_ATTRIBUTE,
  FORMAT_VERSION,
  MANIFEST_PATH,
  type Manifest,
  checksumOfRows,
} from './manifest.js';
import { blockRowsFor, regroup, widthOf } from './rows.js';
import { ID_BYTES, writeIds } from './sample-ids.js';

const TOOLKIT_VERSION = '1.0.1';
const MESSAGE_BYTES = 1000;
const ID_TYPE: TypeCode = [['sample_id', `A${ID_BYTES}`]];
const FAILURE_TYPE: TypeCode = [...ID_TYPE, ['message', `A${MESSAGE_BYTES}`]];
const FAILURES_PER_BLOCK = 2048;
const CHARACTERS_PER_BLOCK = 1 << 20;
/** A run that is stopped far short of its goal must not fill the disk with ids. The manifest has the true count. */
const LISTED_UNFINISHED = 100_000;

interface LevelJob {
  readonly file: Hdf5File;
  readonly contents: Contents;
  readonly level: number;
  readonly group: string;
  readonly onBlock: () => void;
}

/** HDF5 stores whole chunks, so blocks of nearly equal size waste the least. */
function evenBlockRows(total: number, most: number): number {
  return total === 0 ? 1 : Math.ceil(total / Math.ceil(total / most));
}

function writeScheduled({ file, level, group, onBlock }: LevelJob, total: number): void {
  const size = evenBlockRows(total, blockRowsFor(0));
  const ids = file.createDataset(`${group}/scheduled`, ID_TYPE, size);
  const indices = new Float64Array(size);
  for (let start = 0; start < total; start += size) {
    const count = Math.min(size, total - start);
    for (let i = 0; i < count; i++) indices[i] = start + i;
    file.appendWith(ids, count, (bytes) => writeIds(bytes, level, indices.subarray(0, count)));
    onBlock();
  }
}

function writeCollected(
  { file, contents, level, group, onBlock }: LevelJob,
  total: number,
): Pick<ArchivedLevel, 'blockRows' | 'checksums'> {
  const width = widthOf(contents.quantities);
  const blockRows = evenBlockRows(total, blockRowsFor(width));
  const ids = file.createDataset(`${group}/collected_ids`, ID_TYPE, blockRows);
  const checksums: number[] = [];
  if (total === 0) return { blockRows, checksums };
  const values = file.createDataset(`${group}/collected_values`, '<d', blockRows, [2, width]);
  for (const rows of regroup(contents.rows(level, 0), blockRows, total)) {
    file.appendWith(ids, rows.indices.length, (bytes) => writeIds(bytes, level, rows.indices));
    file.append(values, rows.values);
    checksums.push(checksumOfRows(rows));
    onBlock();
  }
  return { blockRows, checksums };
}

/** A traceback ends with its cause, so a long message keeps its end, cut between characters. */
function endOf(message: string): Uint8Array {
  const bytes = Buffer.from(message);
  let start = Math.max(0, bytes.length - MESSAGE_BYTES);
  while ((bytes[start] & 0xc0) === 0x80) start++;
  return bytes.subarray(start);
}

function* inBlocks(failures: Iterable<FailedSample>): Generator<FailedSample[]> {
  let block: FailedSample[] = [];
  let characters = 0;
  for (const failure of failures) {
    block.push(failure);
    characters += failure.message.length;
    if (block.length < FAILURES_PER_BLOCK && characters < CHARACTERS_PER_BLOCK) continue;
    yield block;
    [block, characters] = [[], 0];
  }
  if (block.length > 0) yield block;
}

function writeFailures(
  { file, contents, level, group, onBlock }: LevelJob,
  total: number,
): ArchivedLevel['failureBlocks'] {
  const size = evenBlockRows(total, FAILURES_PER_BLOCK / 4);
  const table = file.createDataset(`${group}/failed`, FAILURE_TYPE, size);
  if (total === 0) return [];
  const text = file.createDataset(`${group}/ulam_failures`, '<B', Math.max(4096, 128 * size));
  return Array.from(inBlocks(contents.failures(level)), (block) => {
    file.appendWith(table, block.length, (bytes) => {
      writeIds(
        bytes,
        level,
        Float64Array.from(block, ({ index }) => index),
      );
      block.forEach(({ message }, i) => bytes.set(endOf(message), i * table.rowBytes + ID_BYTES));
    });
    const json = encodeJson(block);
    file.append(text, json);
    onBlock();
    return { bytes: json.length, checksum: checksum(json) };
  });
}

function writeLevel(job: LevelJob, level: StoredLevel): ArchivedLevel {
  const { file, group } = job;
  file.createGroup(group);
  file.setAttribute(group, 'level_id', String(job.level));
  file.setAttribute(group, 'n_ops_estimate', Float64Array.of(level.seconds, level.timed));
  writeScheduled(job, Math.min(level.scheduled, level.collected + level.failed + LISTED_UNFINISHED));
  return {
    ...level,
    ...writeCollected(job, level.collected),
    failureBlocks: writeFailures(job, level.failed),
  };
}

function writeLevelParameters(file: Hdf5File, levels: readonly StoredLevel[]): void {
  const columns = Math.max(1, ...levels.map(({ parameters }) => parameters.length));
  const table = new Float64Array(levels.length * columns).fill(NaN);
  levels.forEach(({ parameters }, level) => table.set(parameters, level * columns));
  file.setAttribute('/', 'level_parameters', table, [levels.length, columns]);
}

/** `onBlock` is called every few megabytes. */
export function writeArchive(
  file: Hdf5File,
  contents: Contents,
  edition: Edition,
  onBlock: () => void,
): void {
  // It comes first, so that it is found at the start of a file that HDF5 can no longer open.
  file.setAttribute('/', FORMAT_ATTRIBUTE, FORMAT_VERSION, [], '<i');
  file.setAttribute('/', 'version', TOOLKIT_VERSION);
  if (contents.levels.length > 0) writeLevelParameters(file, contents.levels);
  file.createGroup('/Levels');
  const levels = contents.levels.map((stored, level) =>
    writeLevel({ file, contents, level, group: `/Levels/${level}`, onBlock }, stored),
  );
  const manifest: Manifest = { ...edition, notes: contents.notes, quantities: contents.quantities, levels };
  const json = encodeJson(manifest);
  file.append(file.createDataset(MANIFEST_PATH, '<B', json.length), json);
  file.setAttribute('/', CHECKSUM_ATTRIBUTE, checksum(json), [], '<I');
}
