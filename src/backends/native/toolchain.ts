// Finds the machine's C compiler and instruction set, without running the compiler.
import { BackendUnavailableError } from '../../support/errors.js';
import { hasNodeModules, loadNodeModule } from '../../support/runtime.js';

export type InstructionSet = 'avx512' | 'avx2' | 'neon';

export interface Toolchain {
  readonly compiler: string;
  /** Changes when the compiler is replaced. */
  readonly edition: string;
  readonly instructionSet: InstructionSet;
}

const COMPILERS = ['cc', 'gcc', 'clang'];
const FEATURES = { avx512: ['avx512f', 'avx512dq', 'avx512bw', 'avx512vl'], avx2: ['avx2'] };
/** On macOS, the compilers in /usr/bin only open an offer to install these. */
const APPLE_TOOLS = [
  '/Library/Developer/CommandLineTools/usr/bin/clang',
  '/Applications/Xcode.app/Contents/Developer',
];

export function refuseNative(cause: string): never {
  throw new BackendUnavailableError(cause);
}

async function processorFeatures(): Promise<string[]> {
  if (globalThis.process.platform === 'darwin') {
    const { execFileSync } = await loadNodeModule('node:child_process');
    const report = execFileSync('/usr/sbin/sysctl', ['hw.optional'], { encoding: 'utf8' });
    return Array.from(report.matchAll(/(avx\w+?)(?:_0)?: 1/g), ([, name]) => name);
  }
  // Only the first processor's part is read, since a large machine takes long over the rest.
  const fs = await loadNodeModule('node:fs');
  const [file, start] = [fs.openSync('/proc/cpuinfo', 'r'), new Uint8Array(4096)];
  try {
    fs.readSync(file, start);
  } finally {
    fs.closeSync(file);
  }
  return /^flags\s*:(.*)/m.exec(new TextDecoder().decode(start))?.[1].split(' ') ?? [];
}

async function findInstructionSet(): Promise<InstructionSet> {
  const { arch, env } = globalThis.process;
  const features = arch === 'x64' ? await processorFeatures() : [];
  const offered = (['avx512', 'avx2'] as const).filter((name) =>
    FEATURES[name].every((each) => features.includes(each)),
  );
  const sets: InstructionSet[] = arch === 'arm64' ? ['neon'] : offered;
  if (sets.length === 0) refuseNative('this processor has neither AVX2 nor NEON');
  const wanted = env.ULAM_INSTRUCTION_SET || sets[0];
  return (
    sets.find((name) => name === wanted) ??
    refuseNative(`ULAM_INSTRUCTION_SET is "${wanted}", but this processor has only ${sets.join(' and ')}`)
  );
}

async function findCompiler(): Promise<Omit<Toolchain, 'instructionSet'>> {
  const [fs, path] = await Promise.all([loadNodeModule('node:fs'), loadNodeModule('node:path')]);
  const { env, platform } = globalThis.process;
  const hasStubs = platform === 'darwin' && !APPLE_TOOLS.some(fs.existsSync);
  // A relative folder would run whatever lies in the current one.
  const folders = (env.PATH ?? '').split(path.delimiter).filter(path.isAbsolute);
  const places = (env.ULAM_CC ? [env.ULAM_CC] : COMPILERS).flatMap((name) =>
    name.includes('/') ? [path.resolve(name)] : folders.map((folder) => path.join(folder, name)),
  );
  for (const compiler of places.filter((place) => fs.existsSync(place))) {
    const real = fs.realpathSync(compiler);
    const stats = fs.statSync(real);
    if (stats.isFile() && !(hasStubs && real.startsWith('/usr/bin/')))
      return { compiler, edition: `${real} ${stats.size} ${stats.mtimeMs}` };
  }
  return refuseNative(
    env.ULAM_CC
      ? `ULAM_CC is "${env.ULAM_CC}", but there is no such program. It must name a C compiler, without arguments`
      : 'no C compiler was found. Install gcc or clang, or set ULAM_CC',
  );
}

/** Why this runtime cannot have native kernels, whatever is installed. */
export function runtimeProblem(): string | undefined {
  const { process } = globalThis;
  if (!hasNodeModules() || process.versions.deno || process.versions.bun) return 'they need Node';
  return ['linux', 'darwin'].includes(process.platform) ? undefined : 'they need Linux or macOS';
}

export async function findToolchain(): Promise<Toolchain> {
  const problem = runtimeProblem();
  if (problem) refuseNative(problem);
  return { instructionSet: await findInstructionSet(), ...(await findCompiler()) };
}
