import type { ComponentChildren } from 'preact';
import type { Job } from '../state/job.js';

export interface View {
  /** In the address. */
  name: string;
  title: string;
  /** What Run runs. */
  job?: Job;
  /** They start by themselves, in turn, once `job` has its result. */
  followers?: Job[];
  /** By default, `job`. */
  reportOf?: Job;
  /** Whether it depends on the loaded prices. */
  usesPrices?: boolean;
  Settings?(): ComponentChildren;
  Content(): ComponentChildren;
}
