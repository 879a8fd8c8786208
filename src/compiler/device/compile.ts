import type { Stream } from '../../random/scramble.js';
import { refusingDepth } from '../compile.js';
import { translate } from '../front/translate.js';
import type { Subject } from '../source/uses.js';
import { emitCuda } from './cuda.js';
import type { DeviceCode, Language } from './kernel.js';
import { singlePrecision } from './single-precision.js';
import { emitWgsl } from './wgsl.js';

/** Throws a `Refusal` if the function cannot be written in that language. */
export function compileForDevice(
  language: Language,
  subject: Subject,
  params: object,
  stream: Stream,
): DeviceCode {
  return refusingDepth(() =>
    language === 'cuda'
      ? emitCuda(translate(subject, params), stream)
      : emitWgsl(translate(subject, params, singlePrecision()), stream),
  );
}
