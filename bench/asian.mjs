import { MANY_ROUNDS, compare, fastest, onOneCore } from './measure.mjs';
import { python } from './peers/python.mjs';

/** `model` must be the arithmetic Asian call of `numpy_asian` in peers/general/serve.py. */
export async function againstNumpyAsian(model, n = 40_000) {
  const numpy = await fastest([16, 64, 256].map((rows) => () => python('numpy_asian', { n, rows })));
  return compare(onOneCore(model, n), numpy, MANY_ROUNDS);
}
