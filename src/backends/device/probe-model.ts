// @portable
import { exp } from '../../math/exp.js';
import { log } from '../../math/log.js';
import { sin } from '../../math/trigonometric.js';
import type { Rng } from '../../random/rng.js';

interface ProbeAnswers {
  'a random word': number;
  'a long loop': number;
  'a wide integer': number;
  'a normal draw': number;
  'exp and log': number;
  'the sine of a large angle': number;
}

/** Mesa's lavapipe silently ends loops after 65,535 turns, so this one is longer, and cannot be folded away. */
export function probeModel(rng: Rng): ProbeAnswers {
  const word = rng.uint32();
  let hash = word | 0;
  for (let turn = 0; turn < 100_000; turn++) hash = Math.imul(hash ^ turn, 0x2c1b3c6d);
  const z = rng.normal();
  return {
    'a random word': word,
    'a long loop': hash,
    'a wide integer': (word * 48271) % 2147483647,
    'a normal draw': z,
    'exp and log': log(2 + exp(z) * 0.3),
    // Single precision holds this angle exactly, so any error is from its reduction.
    'the sine of a large angle': sin(20_000 + (word & 1023)),
  };
}
