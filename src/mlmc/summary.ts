// The plain data that describes a multilevel estimate.

/**
 * The statistics of one level of a multilevel estimate. Its difference is the fine value minus the coarse
 * one, or on level 0, the fine value itself.
 */
export interface LevelSummary {
  /** The level's number, from 0 for the coarsest. */
  index: number;
  /** The level's step size. */
  step: number;
  /** How many samples the estimate uses. */
  n: number;
  /** The mean of the difference, which is this level's term of the estimate. */
  mean: number;
  /** The variance of one sample's difference. */
  variance: number;
  /**
   * The kurtosis of the difference: 3 for a normal distribution. Above 100, a few samples carry the
   * variance.
   */
  kurtosis: number;
  /** The variance that a regression over the levels predicts. NaN on level 0. */
  fittedVariance: number;
  /** The mean of the fine values alone. */
  fineMean: number;
  /** The variance of one fine value. */
  fineVariance: number;
  /**
   * The gap between this level's coarse mean and the previous level's fine mean, in units of three standard
   * errors. Above 1, the model's levels are inconsistent.
   */
  telescoping: number;
  /** The cost of one sample. */
  cost: number;
}

/** How a multilevel model's levels change with the step h. A rate is NaN if it cannot be estimated. */
export interface Rates {
  /** A level's mean difference is proportional to h ^ alpha. */
  alpha: number;
  /** The variance of a level's difference is proportional to h ^ beta. */
  beta: number;
  /** The cost of a sample is proportional to h ^ -gamma. */
  gamma: number;
}

/** The multilevel estimate of one number. */
export interface Estimate {
  /** The name of the number that is estimated. */
  name: string;
  /** The estimate of its mean: the sum of the levels' means. */
  mean: number;
  /** The sampling variance of `mean`, not the variance of one sample. */
  variance: number;
  /** The standard error of `mean`, which leaves out the bias. */
  stdError: number;
  /** The estimated size of what finer levels would add. NaN with one level. */
  bias: number;
  /** The root-mean-square error of `mean`, from both its variance and its bias. */
  rmse: number;
  /** The statistics of each level, coarsest first. */
  levels: LevelSummary[];
  /** How the levels' means, variances and costs change with the step. */
  rates: Rates;
  /** How many times more it would cost to reach the same variance on the finest level alone. */
  saving: number;
}

/** A statistic with its error, as found by a bootstrap. */
export interface Resampled {
  /** The statistic of the original samples. */
  value: number;
  /** The standard deviation of the statistic over the resamples. */
  stdError: number;
  /** The lower end of its 95% percentile interval. */
  low: number;
  /** The upper end of that interval. */
  high: number;
}

/** What `quantity.bootstrap()` returns: how uncertain the level variances are. */
export interface VarianceBootstrap {
  /** How many resamples were drawn. */
  resamples: number;
  /** The variances of each level, coarsest first. */
  levels: {
    /** The level's number. */
    index: number;
    /** The level's step size. */
    step: number;
    /** The variance of one sample's difference. */
    variance: Resampled;
    /** The variance that the regression over levels predicts. Its fields are NaN on level 0. */
    fittedVariance: Resampled;
  }[];
  /** The rate at which the variance falls with the step. */
  beta: Resampled;
}
