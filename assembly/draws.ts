// The random numbers for a user's own WebAssembly.
import { ROW, storeGroup } from './lanes';
import { available, nextGroup, useNormals } from './stream';
import { lowerNormals, lowerUniforms, upperNormals, upperUniforms } from './window';

/** args: uniforms, normals. Column k is each sample's draw k; the uniforms come first. */
export function drawColumns(args: usize, out: usize, count: u32, stride: u32): void {
  const uniforms = <u32>load<f64>(args);
  const draws = uniforms + <u32>load<f64>(args, 8);
  if (draws > uniforms) useNormals();
  for (const end = out + count * 8; out < end; out += 32) {
    let row = nextGroup(draws);
    for (let draw: u32 = 0; draw < draws; draw++) {
      row = available(row);
      if (draw < uniforms) storeGroup(out + draw * stride, lowerUniforms(v128.load(row)), upperUniforms(v128.load(row)));
      else storeGroup(out + draw * stride, lowerNormals(row), upperNormals(row));
      row += ROW;
    }
  }
}
