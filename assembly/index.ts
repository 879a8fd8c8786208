export { sumChunks, sumDraws } from './bootstrap';
export { EXP_TABLE, exp } from './exp';
export { europeanOption, gbmPath, gbmTerminal } from './gbm';
export { log } from './log';
export { sumLeaf } from './moments';
export { NORMAL_TABLE, makeNormals } from './normal';
export { pi } from './pi';
export { openStream } from './stream';
export { steppedWealth } from './wealth';

/** Memory from here up is the host's scratch space; no kernel allocates. */
export function scratchStart(): usize {
  return (__heap_base + 63) & ~63;
}
