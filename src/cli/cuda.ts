// `ulam cuda build`.
import { execFile } from 'node:child_process';
import { mkdir, mkdtemp, rename, rm } from 'node:fs/promises';
import { basename, dirname, join, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import { Command } from 'commander';
import { addonPath } from '../backends/cuda/native.js';
import { messageOf } from '../support/errors.js';

const IS_WINDOWS = process.platform === 'win32';
const COMPILERS = IS_WINDOWS ? ['cl', 'clang++', 'g++'] : ['c++', 'g++', 'clang++'];
const HOW_TO_GET_ONE = IS_WINDOWS
  ? "Run this in Visual Studio's x64 Native Tools prompt"
  : 'Install one, such as g++';

function compilerFlags(compiler: string, output: string): string[] {
  const sources = fileURLToPath(new URL('cuda-addon', import.meta.url));
  const [main, headers] = [join(sources, 'addon.cc'), join(sources, 'node-api')];
  if (/^(clang-)?cl(\.exe)?$/i.test(basename(compiler))) {
    return ['/nologo', '/std:c++17', '/O1', '/EHsc', '/LD', `/I${headers}`, main, `/Fe${output}`];
  }
  const forSystem = IS_WINDOWS ? ['-static'] : ['-fPIC', '-fvisibility=hidden', '-pthread', '-ldl'];
  return ['-std=c++17', '-O1', '-shared', `-I${headers}`, main, '-o', output, ...forSystem];
}

/** Resolves to false if there is no such program. */
async function compileWith(compiler: string, output: string): Promise<boolean> {
  // cl leaves other files in the current folder, so it runs in the one that will be removed.
  const program = basename(compiler) === compiler ? compiler : resolve(compiler);
  const options = { cwd: dirname(output), maxBuffer: Infinity };
  try {
    await promisify(execFile)(program, compilerFlags(compiler, output), options);
    return true;
  } catch (cause) {
    const { code, stdout = '', stderr = '' } = cause as { code?: unknown; stdout?: string; stderr?: string };
    if (code === 'ENOENT') return false;
    const log = (stdout + stderr).trim() || messageOf(cause);
    throw new Error(`${compiler} could not build the CUDA addon, which needs C++17:\n${log}`, { cause });
  }
}

async function compile(output: string): Promise<void> {
  const { CXX } = process.env;
  for (const compiler of CXX ? [CXX] : COMPILERS) if (await compileWith(compiler, output)) return;
  throw new Error(
    CXX
      ? `CXX is "${CXX}", but there is no such program. It must name a C++ compiler, without arguments.`
      : `No C++ compiler was found (tried ${COMPILERS.join(', ')}). ${HOW_TO_GET_ONE}, or set CXX.`,
  );
}

async function buildAddon(): Promise<void> {
  const path = await addonPath();
  await mkdir(dirname(path), { recursive: true });
  // Renaming within one folder is atomic, so no process can load half a file.
  const scratch = await mkdtemp(join(dirname(path), 'building-'));
  try {
    const built = join(scratch, 'addon.node');
    await compile(built);
    await rename(built, path);
  } finally {
    await rm(scratch, { recursive: true, force: true });
  }
  console.log(`Built ${path}\nRun \`npx ulam doctor\` to see whether CUDA works here.`);
}

export function cudaCommand(): Command {
  const build = new Command('build')
    .description('Build the CUDA addon into your cache folder. It needs only a C++ compiler.')
    .action(buildAddon);
  return new Command('cuda').description('Set up the CUDA backend.').addCommand(build.exitOverride());
}
