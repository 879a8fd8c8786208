export { asianOption } from './asian';
export { sumChunks, sumDraws } from './bootstrap';
export { countBins, findBuckets, sift } from './buckets';
export { movePaths, setPremiums, sumBins } from './calibration';
export { CURSOR_LIMIT, beginGroup, refill } from './cursors';
export { drawColumns } from './draws';
export { EXP_TABLE, exp } from './exp';
export { europeanOption, gbmPath, gbmTerminal } from './gbm';
export { log } from './log';
export { sumLeaf } from './moments';
export { NORMAL_TABLE } from './normal';
export { pi } from './pi';
export { DIRECTIONS, SCRAMBLES, setSampling } from './sampling';
export { drawSide, drawSideNormals } from './side';
export { beginSample, refillSample } from './single';
export { openStream, useNormals } from './stream';
export { steppedWealth } from './wealth';
export { NORMALS } from './window';
export { firstWords, laterWords } from './words';

/** Memory from here up is the host's scratch space; no kernel allocates. */
export function scratchStart(): usize {
  return (__heap_base + 63) & ~63;
}
