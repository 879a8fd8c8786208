// The plain data that describes a multilevel estimate.

/** One level of one number's estimate. */
export interface LevelSummary {
  index: number;
  step: number;
  /** The samples that the estimate uses. */
  n: number;
  /** These three are of fine − coarse, and of the fine value on level 0. The variance is of one sample. */
  mean: number;
  variance: number;
  /** 3 for a normal distribution. */
  kurtosis: number;
  /** What the regression over levels makes of the variance. NaN on level 0. */
  fittedVariance: number;
  fineMean: number;
  fineVariance: number;
  /** The gap between this level's coarse mean and the last level's fine mean, in units of three errors. Above 1 is wrong. */
  telescoping: number;
  /** Of one sample. */
  cost: number;
}

/** With the step h, a level's mean goes as h^alpha, its variance as h^beta, and its cost as h^-gamma. NaN if unknown. */
export interface Rates {
  alpha: number;
  beta: number;
  gamma: number;
}

/** The multilevel estimate of one number. */
export interface Estimate {
  name: string;
  mean: number;
  /** These two are of the estimate, not of one sample. */
  variance: number;
  stdError: number;
  /** The estimated size of what finer levels would add. NaN with one level. */
  bias: number;
  /** From the variance and the bias. */
  rmse: number;
  levels: LevelSummary[];
  rates: Rates;
  /** What the finest level alone would cost for the same variance, over what this cost. */
  saving: number;
}

/** A statistic, with the standard error and the 95% percentile interval of its bootstrap replicates. */
export interface Resampled {
  value: number;
  stdError: number;
  low: number;
  high: number;
}

export interface VarianceBootstrap {
  resamples: number;
  /** `fittedVariance` is NaN throughout on level 0. */
  levels: { index: number; step: number; variance: Resampled; fittedVariance: Resampled }[];
  beta: Resampled;
}
