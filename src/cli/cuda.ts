// `ulam cuda build`.
import { mkdirSync, renameSync } from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { Command } from 'commander';
import { buildAddon } from '../backends/addons.js';
import { addonPath } from '../backends/cuda/native.js';
import { IS_WINDOWS, isInUse, retryWhileInUseSync } from '../hpc/windows.js';
import { messageOf } from '../support/errors.js';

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
  try {
    await buildAddon({
      parent: dirname(output),
      program: basename(compiler) === compiler ? compiler : resolve(compiler),
      prepare: (scratch) => compilerFlags(compiler, join(scratch, 'addon.node')),
      publish: (scratch) => retryWhileInUseSync(() => renameSync(join(scratch, 'addon.node'), output)),
    });
    return true;
  } catch (cause) {
    const { code, syscall = '' } = cause as NodeJS.ErrnoException;
    if (code === 'ENOENT' && syscall.startsWith('spawn')) return false;
    if (syscall === 'rename' && isInUse(cause))
      throw new Error(`Cannot replace ${output}. End the programs that use CUDA, and try again.`, { cause });
    throw new Error(`${compiler} could not build the CUDA addon, which needs C++17:\n${messageOf(cause)}`, {
      cause,
    });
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

async function buildCudaAddon(): Promise<void> {
  const path = await addonPath();
  mkdirSync(dirname(path), { recursive: true });
  await compile(path);
  console.log(`Built ${path}\nRun \`npx ulam doctor\` to see whether CUDA works here.`);
}

export function cudaCommand(): Command {
  const build = new Command('build')
    .description('Build the CUDA addon into your cache folder. It needs only a C++ compiler.')
    .action(buildCudaAddon);
  return new Command('cuda').description('Set up the CUDA backend.').addCommand(build.exitOverride());
}
