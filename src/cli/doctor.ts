// `ulam doctor`.
import { Command } from 'commander';
import version from 'virtual:version';
import { BACKEND_NAMES, type BackendName } from '../core/options.js';
import { PortfolioSimulation } from '../simulations/portfolios/portfolio.js';
import { messageOf } from '../support/errors.js';
import { countCores } from '../support/runtime.js';
import { formatTable } from '../support/text.js';
import { wasmProblem } from '../wasm/kernels.js';

interface Finding {
  name: string;
  available: boolean;
  detail: string;
}

/** A backend counts as available only if a small run on it gives the plain function's samples. */
async function tryBackend(backend: BackendName): Promise<Finding> {
  const simulation = new PortfolioSimulation({ years: 0.1 });
  try {
    const expected = await simulation.run(100, { seed: 1, backend: 'sequential', compile: false });
    const { results, metadata } = await simulation.run(100, { seed: 1, backend });
    if (results.some((value, i) => value !== expected.results[i])) throw new Error('It gave wrong samples.');
    return { name: backend, available: true, detail: metadata.reason.replace(', as requested', '') };
  } catch (error) {
    return { name: backend, available: false, detail: messageOf(error) };
  }
}

export function doctorCommand(): Command {
  return new Command('doctor')
    .description('List the backends, and why any is unavailable.')
    .option('--json', 'print the findings as JSON')
    .action(async ({ json }: { json?: boolean }) => {
      const backends = [];
      for (const name of BACKEND_NAMES) if (name !== 'auto') backends.push(await tryBackend(name));
      const { deno, node } = process.versions;
      const runtime = `${deno ? `Deno ${deno}` : `Node ${node}`} on ${process.platform} ${process.arch}`;
      const [cores, wasm] = [await countCores(), wasmProblem() ?? 'WebAssembly SIMD is available'];
      if (json) return console.log(JSON.stringify({ version, runtime, cores, wasm, backends }, null, 2));
      const rows = backends.map(({ name, available, detail }) => [
        name,
        available ? 'available' : 'unavailable',
        detail,
      ]);
      console.log(
        [`ulam ${version}, ${runtime}, ${cores} cores. ${wasm}.`, '', ...formatTable(rows)].join('\n'),
      );
    });
}
