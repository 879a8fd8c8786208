import type { Stream } from '../../random/scramble.js';
import { messageOf } from '../../support/errors.js';
import { columnCount, tileSize } from '../../support/layout.js';
import { ForeignInstance, compileForeign } from '../../wasm/foreign.js';
import type { ForeignKernel } from '../job.js';
import { type Runner, tiledRunner } from './runner.js';
import { tunedTiles } from './wasm-runner.js';

export function createForeignRunner(
  { code, args, uniforms, normals, layout }: ForeignKernel,
  stream: Stream,
): Runner {
  const [draws, outputs] = [uniforms + normals, columnCount(layout)];
  const size = tileSize(draws + outputs);
  const draw = tunedTiles('drawColumns', [uniforms, normals], stream, draws, size);
  const instance = new ForeignInstance(compileForeign(code), args, draws, outputs, size);
  return tiledRunner(size, layout, (start, count) => {
    try {
      return instance.simulate(draw(start, count), count);
    } catch (cause) {
      return { sampleIndex: start, message: messageOf(cause), cause };
    }
  });
}
