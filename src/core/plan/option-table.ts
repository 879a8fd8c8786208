// Which calls take each option. A new option needs a row here, or it does not compile.
import type { RunOptions } from './options.js';

/** `every` call that computes samples; those on `one level`; or only `run`, which gives statistics. */
const TAKEN_BY = {
  params: 'every',
  seed: 'every',
  sampling: 'one level',
  backend: 'every',
  nWorkers: 'every',
  precision: 'one level',
  cuda: 'every',
  compile: 'every',
  native: 'every',
  workspace: 'every',
  onProgress: 'every',
  signal: 'every',
  percentiles: 'run',
  confidence: 'run',
  ciMethod: 'run',
  bootstrap: 'run',
  computeStats: 'run',
  statsEngine: 'run',
  statsContext: 'run',
  keepResults: 'run',
  control: 'run',
  tolerance: 'run',
  profile: 'run',
} as const satisfies Record<keyof RunOptions, string>;

type Table = typeof TAKEN_BY;
type Named<Calls> = { [Name in keyof Table]: Table[Name] extends Calls ? Name : never }[keyof Table];

function takenBy<Calls extends Table[keyof Table]>(...calls: Calls[]): Named<Calls>[] {
  const rows = Object.entries(TAKEN_BY).filter(([, value]) => calls.includes(value as Calls));
  return rows.map(([name]) => name as Named<Calls>);
}

/** Multilevel runs take these too. */
export const COMMON_OPTIONS = /* @__PURE__ */ takenBy('every');
export const SAMPLING_OPTIONS = /* @__PURE__ */ takenBy('every', 'one level');
export const ALL_OPTIONS = /* @__PURE__ */ takenBy('every', 'one level', 'run');
