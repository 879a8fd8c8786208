// `ulam doctor`.
import { Command } from 'commander';
import version from 'virtual:version';
import { loadCudaAddon } from '../backends/cuda/addon.js';
import { KernelCache } from '../backends/native/cache.js';
import { acquireDevice } from '../backends/webgpu/adapter.js';
import { WebGpuBackend } from '../backends/webgpu/backend.js';
import { BACKEND_NAMES, type BackendName } from '../core/plan/options.js';
import { PortfolioSimulation } from '../simulations/portfolios/portfolio.js';
import { messageOf } from '../support/errors.js';
import { countCores } from '../support/runtime.js';
import { formatNumber, formatTable } from '../support/text.js';
import { wasmProblem } from '../wasm/kernels.js';
import { type Candidate, compare, formatVerdicts, verify } from './verify.js';

interface Finding {
  name: BackendName | 'native';
  available: boolean;
  detail: string;
  /** One line for each GPU, and for its software; or for the C compiler. */
  devices?: string[];
}

const describeBytes = (bytes: number): string => `${formatNumber(bytes / (1 << 20))} MiB`;

async function webGpuDetails(): Promise<string[]> {
  const { info, handle } = await acquireDevice(new WebGpuBackend().request);
  const kind = info.isSoftware ? 'software, so auto never chooses it' : 'hardware';
  return [
    `${info.details}: ${kind}; buffers of up to ${describeBytes(handle.limits.maxStorageBufferBindingSize)}`,
  ];
}

async function cudaDetails(): Promise<string[]> {
  const addon = await loadCudaAddon();
  const { driverVersion, devices } = await addon.devices();
  const targets =
    devices.length > 0 ? devices.map(({ capability }) => ({ capability, driverVersion })) : [undefined];
  const nvrtc = await Promise.all(targets.map((target) => addon.compiler(target))).then(
    (compilers) => [...new Set(compilers.map(({ version }) => version))].join(' and '),
    () => 'not found',
  );
  return [
    `driver for CUDA ${Math.floor(driverVersion / 1000)}.${(driverVersion % 1000) / 10}; NVRTC ${nvrtc}`,
    ...devices.map(({ id, name, capability, totalMemory, multiprocessors, hasWatchdog }) =>
      [
        `device ${id}: ${name}`,
        `compute capability ${(capability / 10).toFixed(1)}`,
        `${multiprocessors} multiprocessors`,
        describeBytes(totalMemory),
        hasWatchdog ? 'with a watchdog' : 'no watchdog',
      ].join(', '),
    ),
  ];
}

async function nativeDetails(): Promise<string[]> {
  const { toolchain, folder } = await KernelCache.open();
  return [`compiler ${toolchain.compiler}; instruction set ${toolchain.instructionSet}; cache ${folder}`];
}

const optionsFor = (name: Finding['name']): Candidate['options'] =>
  name === 'native' ? { backend: 'sequential', native: true } : { backend: name, native: false };

const DETAILS: Partial<Record<Finding['name'], () => Promise<string[]>>> = {
  webgpu: webGpuDetails,
  cuda: cudaDetails,
  native: nativeDetails,
};

/** A backend counts as available only if a small run on it gives the plain function's samples. */
async function tryBackend(name: Finding['name']): Promise<Finding> {
  const simulation = new PortfolioSimulation({ years: 0.1 });
  // What stops these is reported by the run.
  const devices = await DETAILS[name]?.().catch(() => []);
  try {
    const expected = await simulation.run(100, { seed: 1, backend: 'sequential', compile: false });
    const found = await simulation.run(100, { seed: 1, ...optionsFor(name) });
    compare(found, expected);
    return { name, available: true, detail: found.metadata.reason.replace(', as requested', ''), devices };
  } catch (error) {
    return { name, available: false, detail: messageOf(error), devices };
  }
}

/** Each CUDA device is checked on its own. */
async function candidatesFor({ name }: Finding): Promise<Candidate[]> {
  if (name !== 'cuda') return [{ name, options: optionsFor(name) }];
  const { devices } = await (await loadCudaAddon()).devices();
  return devices.map(({ id }) => ({
    name: `cuda ${id}`,
    options: { backend: name, cuda: { deviceId: id } },
  }));
}

function formatFindings(findings: Finding[]): string[] {
  return formatTable(
    findings.flatMap(({ name, available, detail, devices = [] }) => [
      [name, available ? 'available' : 'unavailable', detail.replace(/\s+/g, ' ')],
      ...devices.map((device) => ['', '', device]),
    ]),
  );
}

export function doctorCommand(): Command {
  return new Command('doctor')
    .description('List the backends, the GPUs and the C compiler, and why any is unavailable.')
    .option('--verify', 'check every built-in model on each backend, and time one')
    .option('--json', 'print the findings as JSON')
    .action(async (flags: { verify?: boolean; json?: boolean }) => {
      const print = (lines: string[]): unknown => flags.json || console.log(lines.join('\n'));
      const backends: Finding[] = [];
      for (const name of BACKEND_NAMES) if (name !== 'auto') backends.push(await tryBackend(name));
      const native = await tryBackend('native');
      const { bun, deno, node } = process.versions;
      const engine = bun ? `Bun ${bun}` : deno ? `Deno ${deno}` : `Node ${node}`;
      const runtime = `${engine} on ${process.platform} ${process.arch}`;
      const [cores, wasm] = [await countCores(), wasmProblem() ?? 'WebAssembly SIMD is available'];
      print([
        `ulam ${version}, ${runtime}, ${cores} cores. ${wasm}.`,
        '',
        ...formatFindings([...backends, native]),
      ]);
      let verdicts;
      if (flags.verify) {
        print(['', 'Checking each backend against the plain functions…', '']);
        const candidates = await Promise.all(
          [...backends, native].filter(({ available }) => available).map(candidatesFor),
        );
        verdicts = await verify(candidates.flat());
        print(formatVerdicts(verdicts));
        if (verdicts.some(({ failures }) => failures.length > 0)) process.exitCode = 1;
      }
      if (flags.json)
        console.log(JSON.stringify({ version, runtime, cores, wasm, backends, native, verdicts }, null, 2));
    });
}
