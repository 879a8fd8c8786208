// One job's folder on the shared disk: a folder for each submission, and a file for each part of the results.
import { mkdir, readFile, readdir, rm, writeFile } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { deserialize, serialize } from 'node:v8';
import type { Block, Job } from '../../backends/job.js';
import { writeWhole } from '../files.js';
import { removeIfEmpty } from '../work-folder.js';
import { type Pace, type Part, decodePart, encodePart } from './part.js';
import { SCRIPT } from './scheduler.js';

/** One job array. */
export interface Batch {
  /** Random, and short enough for qstat to print whole. */
  name: string;
  /** The scheduler's, once it has answered. */
  id?: string;
  tasks: Block[];
  /** What the tasks were sized by. Without it, the one task is a pilot, which stops early. */
  pace: Pace | undefined;
  cores: number | undefined;
  taskSeconds: number;
  /** Of the code that the driver began with. */
  edition: string;
  /** Nodes on which earlier attempts failed. */
  avoid?: string[];
}

export interface PartFile extends Block {
  name: string;
  /** True if a sample in its last block failed, which ends the run. */
  isLast: boolean;
}

const PART = /^(\d+)-(\d+)\.(part|last)$/;
const BATCH = /^ulam[\da-f]{10}$/;

function unlessMissing(error: NodeJS.ErrnoException): undefined {
  if (error.code !== 'ENOENT') throw error;
}

export class JobFolder {
  readonly path: string;

  constructor(path: string) {
    this.path = path;
  }

  pathOf({ name }: Pick<Batch, 'name'>, file = ''): string {
    return join(this.path, name, file);
  }

  async addBatch(batch: Batch, job: Job, script: string): Promise<void> {
    await mkdir(this.pathOf(batch), { recursive: true });
    await writeWhole(this.pathOf(batch, 'job.bin'), serialize(job));
    await writeFile(this.pathOf(batch, SCRIPT), script);
    await this.saveBatch(batch);
  }

  saveBatch(batch: Batch): Promise<void> {
    return writeWhole(this.pathOf(batch, 'batch.json'), JSON.stringify(batch));
  }

  async readBatch(name: string): Promise<Batch> {
    return JSON.parse(await readFile(this.pathOf({ name }, 'batch.json'), 'utf8'));
  }

  async readJob(batch: Batch): Promise<Job> {
    return deserialize(await readFile(this.pathOf(batch, 'job.bin')));
  }

  async batches(): Promise<Batch[]> {
    const batches = [];
    for (const name of await this.#names())
      if (BATCH.test(name)) batches.push(await this.readBatch(name).catch(unlessMissing));
    return batches.filter((batch) => batch !== undefined);
  }

  /** A fault that another attempt would meet too. */
  writeFault(batch: Batch, message: string): Promise<void> {
    return writeWhole(this.pathOf(batch, 'fault.txt'), message);
  }

  readFault(batch: Batch): Promise<string | undefined> {
    return readFile(this.pathOf(batch, 'fault.txt'), 'utf8').catch(unlessMissing);
  }

  writePart(part: Part): Promise<void> {
    const [{ start }, { end, failure }] = [part.blocks[0], part.blocks[part.blocks.length - 1]];
    return writeWhole(join(this.path, `${start}-${end}.${failure ? 'last' : 'part'}`), encodePart(part));
  }

  /** In the order of their starts. */
  async parts(): Promise<PartFile[]> {
    const parts = (await this.#names()).flatMap((each): PartFile[] => {
      const [name, start, end, kind] = PART.exec(each) ?? [];
      return name ? [{ name, start: Number(start), end: Number(end), isLast: kind === 'last' }] : [];
    });
    return parts.sort((a, b) => a.start - b.start);
  }

  /** Undefined if it is damaged or gone. */
  async readPart({ name }: PartFile): Promise<Part | undefined> {
    const bytes = await readFile(join(this.path, name)).catch(unlessMissing);
    return bytes && decodePart(bytes);
  }

  async remove(entries: readonly { name: string }[]): Promise<void> {
    for (const { name } of entries)
      await rm(join(this.path, name), { recursive: true, force: true, maxRetries: 3 });
  }

  /** Removes the folder, unless it has parts or batches. A task that was killed may have left a draft. */
  async removeIfUnused(): Promise<void> {
    if ((await this.#names()).some((name) => PART.test(name) || BATCH.test(name))) return;
    await rm(this.path, { recursive: true, force: true, maxRetries: 3 });
    removeIfEmpty(dirname(this.path));
  }

  async #names(): Promise<string[]> {
    return (await readdir(this.path).catch(unlessMissing)) ?? [];
  }
}
