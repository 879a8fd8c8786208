// Build pkg/ first, in this folder: wasm-pack build --target web
import { readFileSync } from 'node:fs';
import { defineWasmSimulation } from 'ulam';

export default defineWasmSimulation({
  name: 'Drawdown',
  wasm: readFileSync(new URL('pkg/drawdown_bg.wasm', import.meta.url)),
  params: { start: 100, drift: 0.0003, volatility: 0.01, days: 250 },
  draws: ({ days }) => ({ normals: days }),
  outputs: ['price', 'drawdown'],
});
