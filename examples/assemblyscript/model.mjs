// Build stall.wasm first, in this folder: npx asc stall.ts --outFile stall.wasm -O3 --runtime stub
import { readFileSync } from 'node:fs';
import { defineWasmSimulation } from 'ulam';

export default defineWasmSimulation({
  name: 'Stall',
  wasm: readFileSync(new URL('stall.wasm', import.meta.url)),
  params: { stock: 100, cost: 2, price: 5, meanDemand: 100, sdDemand: 15, rainChance: 0.3 },
  draws: { uniforms: 1, normals: 1 },
  outputs: ['profit', 'soldOut'],
});
