// What a driver and its workers send each other.
import type { Block, BlockResult, Job } from '../../backends/job.js';

/** Stored once, for all the tasks of a job. */
export interface Description {
  job: Job;
  /** The version of ulam, and a digest of the model's file. */
  edition: string;
}

/** Asks for a range of a job. */
export interface Task {
  jobKey: string;
  range: Block;
  /** Which of the job's descriptions to read. They differ in nothing that changes a sample. */
  descriptionId: string;
  driverId: string;
  /** One sample on one core, if that has been measured. */
  sampleMs: number | undefined;
  /** After this long a worker starts no further block, and hands in what it has. */
  limitMs: number;
}

/** Consecutive blocks from the start of a task's range. They may stop short of its end. */
export interface Computed {
  blocks: BlockResult[];
  /** Absent from results that the driver has joined. */
  sampleMs?: number;
}

/** Why a worker could not compute a task. */
export interface Fault {
  worker: string;
  message: string;
  isCompileError: boolean;
  /** True if another worker may do better. */
  isLocal: boolean;
}

export interface Messages {
  description: Description;
  task: Task;
  result: Computed | Fault;
}

/** A result stops growing at this size, so that neither Redis nor a worker's locks wait long for one. */
export const MAX_RESULT_BYTES = 1 << 22;

export const nameOfRange = ({ start, end }: Block): string => `${start}-${end}`;

/** It names a task in BullMQ, and is signed with the task and with its result. */
export const taskId = (jobKey: string, range: Block): string => `${jobKey}-${nameOfRange(range)}`;
