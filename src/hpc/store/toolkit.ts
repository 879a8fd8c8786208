// Reads the stores of the Python toolkit, whose samples finish in any order.
import type {
  FailedSample,
  QuantityFormat,
  SampleChunk,
  SampleSource,
  StoredLevel,
} from '../../mlmc/store.js';
import { damaged } from './errors.js';
import type { Dataset, Hdf5File } from './hdf5-file.js';
import { type Collected, blockRowsFor, readRows, toChunk, widthOf } from './rows.js';
import { ID_BYTES, readIds } from './sample-ids.js';
import { checkOpen, levelOf } from './source.js';
import { elementOf, isFloat64, paddedText, readResultFormat } from './toolkit-format.js';

const IDS_PER_READ = 4096;
/** Room for one bit a sample. */
const MOST_SAMPLES = 2 ** 32;

interface Level {
  readonly summary: StoredLevel;
  readonly collected: Collected | undefined;
  readonly failed: Dataset;
  /** The last row of `failed` for each sample that was never collected. */
  readonly failureRows: Map<number, number>;
  readonly collectedBits: Uint8Array;
}

const hasBit = (bits: Uint8Array, index: number): boolean => (bits[index >>> 3] & (1 << (index & 7))) !== 0;

export function isToolkitStore(file: Hdf5File): boolean {
  return file.names('/').includes('Levels') && file.attribute('/', 'level_parameters') !== undefined;
}

export class ToolkitSource implements SampleSource {
  readonly name: string;
  readonly notes = undefined;
  readonly quantities: readonly QuantityFormat[] | undefined;
  readonly levels: readonly StoredLevel[];
  readonly #file: Hdf5File;
  readonly #levels: readonly Level[];
  #isClosed = false;

  constructor(file: Hdf5File) {
    this.name = file.path;
    this.#file = file;
    this.quantities = file.names('/').includes('result_format') ? readResultFormat(file) : undefined;
    const parameters = [file.attribute('/', 'level_parameters')].flat().map(Number);
    const { length } = file.names('/Levels');
    const each = parameters.length / length;
    if (file.attributeShape('/', 'level_parameters')[0] !== length || !(each >= 1))
      throw damaged(this.name, 'its levels and their parameters do not match');
    this.#levels = Array.from({ length }, (_, level) =>
      this.#readLevel(level, parameters.slice(level * each, (level + 1) * each)),
    );
    this.levels = this.#levels.map(({ summary }) => summary);
  }

  *chunks(level: number): Generator<SampleChunk> {
    const { collected } = this.#level(level);
    const size = blockRowsFor(widthOf(this.quantities));
    for (let start = 0; collected && start < collected.ids.length; start += size) {
      checkOpen(this.name, this.#isClosed);
      const chunk = toChunk(readRows(this.#file, collected, start, size));
      // The toolkit ignores whatever a simulation returned there.
      if (level === 0) for (const column of chunk.coarse) column.fill(0);
      yield chunk;
    }
  }

  *failures(level: number): Generator<FailedSample> {
    const { failed, failureRows } = this.#level(level);
    for (const [index, row] of [...failureRows].sort(([a], [b]) => a - b)) {
      checkOpen(this.name, this.#isClosed);
      yield {
        index,
        message: this.#file.read(failed, row, 1, (bytes) => paddedText(bytes.subarray(ID_BYTES))),
      };
    }
  }

  *unfinished(level: number): Generator<number> {
    const { summary, collectedBits, failureRows } = this.#level(level);
    for (let index = 0; index < summary.scheduled; index++)
      if (!hasBit(collectedBits, index) && !failureRows.has(index)) yield index;
  }

  close(): void {
    if (this.#isClosed) return;
    this.#isClosed = true;
    this.#file.close();
  }

  #level(level: number): Level {
    levelOf(this, level);
    return this.#levels[level];
  }

  #readLevel(level: number, parameters: number[]): Level {
    const group = `/Levels/${level}`;
    const [planned, ids, failed] = ['scheduled', 'collected_ids', 'failed'].map((name) =>
      this.#file.dataset(`${group}/${name}`),
    );
    const values = this.#file.names(group).includes('collected_values')
      ? this.#file.dataset(`${group}/collected_values`)
      : undefined;
    const [scheduled, collected, rows] = [planned, ids, values].map((dataset) => dataset?.length ?? 0);
    if (scheduled > MOST_SAMPLES) throw damaged(this.name, `level ${level} claims ${scheduled} samples`);
    // The toolkit appends them one after the other, so after a crash no row can be trusted to have its id.
    if (collected !== rows)
      throw damaged(this.name, `level ${level} has ${collected} ids for ${rows} results`);
    if (values && !(isFloat64(elementOf(values.type)) && values.rowBytes === 16 * widthOf(this.quantities)))
      throw damaged(this.name, `the results of level ${level} are not as /result_format describes them`);

    // These files have no checksums, so a count is believed only if its ids are there.
    this.#forEachId(planned, level, scheduled, () => undefined);
    const collectedBits = new Uint8Array(Math.ceil(scheduled / 8));
    this.#forEachId(ids, level, scheduled, (index) => {
      if (hasBit(collectedBits, index))
        throw damaged(this.name, `level ${level} holds sample ${index} twice`);
      collectedBits[index >>> 3] |= 1 << (index & 7);
    });
    const failureRows = new Map<number, number>();
    this.#forEachId(failed, level, scheduled, (index, row) => {
      if (!hasBit(collectedBits, index)) failureRows.set(index, row);
    });

    const time = this.#file.attribute(group, 'n_ops_estimate') ?? [0, 0];
    if (!Array.isArray(time) || time.length !== 2)
      throw damaged(this.name, `n_ops_estimate of level ${level} is not a pair of numbers`);
    const [seconds, timed] = time.map(Number);
    const counts = {
      scheduled,
      collected,
      failed: failureRows.size,
      unfinished: scheduled - collected - failureRows.size,
    };
    return {
      summary: { parameters, cost: undefined, ...counts, seconds, timed },
      collected: values && { level, ids, values },
      failed,
      failureRows,
      collectedBits,
    };
  }

  #forEachId(
    ids: Dataset,
    level: number,
    scheduled: number,
    visit: (index: number, row: number) => void,
  ): void {
    for (let start = 0; start < ids.length; start += IDS_PER_READ) {
      readIds(this.#file, ids, level, start, Math.min(IDS_PER_READ, ids.length - start)).forEach(
        (index, i) => {
          if (index >= scheduled)
            throw damaged(this.name, `${ids.path} holds sample ${index}, which was never scheduled`);
          visit(index, start + i);
        },
      );
    }
  }
}
