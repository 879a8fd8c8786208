// A run's arguments after checking. Every later step reads them from here.
import type { Stream } from '../../random/scramble.js';
import type { SeedRecord } from '../../random/seed.js';
import type { RunInputs } from '../model/inputs.js';
import type { Model } from '../model/model.js';
import type { SamplingSettings, Settings } from './options.js';

export const STREAM_VERSION = 1;

/** Weighted sums of several variants of a model, which all get the same random numbers. */
export interface Blend {
  /** Changes to the run's parameters. The first must be empty. */
  variants: object[];
  /** True if the variants share what `prepare` derived for the first. */
  sharesPrepared: boolean;
  /** `base` times the first variant, plus each weight times a variant's difference from the first. */
  outputs: { name: string; base: number; weights: number[] }[];
}

/** What fixes each sample, and where samples may be computed. */
export interface SamplingPlan {
  model: Model;
  params: object;
  /** The third argument of a multilevel model's function. */
  level?: object;
  inputs?: RunInputs;
  seed: SeedRecord;
  /** In place of the one that the seed gives. */
  stream?: Stream;
  settings: SamplingSettings;
  /** Takes the parameters with what `prepare` derived. */
  blend?(prepared: object): Blend;
}

export interface CountedPlan extends SamplingPlan {
  n: number;
}

/** A run that ends in statistics. */
export interface Plan extends CountedPlan {
  settings: Settings;
  /** True if the caller shows no error bar, so that none needs checking. */
  hasNoErrorBars?: boolean;
}
