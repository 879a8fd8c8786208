// Where NVIDIA's libraries may be. One that the user names is the only one tried.
import { loadNodeModule } from '../../support/runtime.js';

const isWindows = (): boolean => globalThis.process.platform === 'win32';

/** A bare name is left for the system to find. */
async function named(library: string): Promise<string> {
  const { basename, resolve } = await loadNodeModule('node:path');
  return basename(library) === library ? library : resolve(library);
}

export function driverLibrary(): Promise<string> {
  return named(globalThis.process.env.ULAM_CUDA_DRIVER || (isWindows() ? 'nvcuda.dll' : 'libcuda.so.1'));
}

async function nvrtcFolders(): Promise<string[]> {
  const { CONDA_PREFIX, CUDA_HOME, CUDA_PATH, PATH, VIRTUAL_ENV } = globalThis.process.env;
  const { readdir } = await loadNodeModule('node:fs/promises');
  const { delimiter, isAbsolute, resolve } = await loadNodeModule('node:path');
  const inside = (roots: (string | undefined)[], folders: string[]): string[] =>
    roots.flatMap((root) => (root ? folders.map((folder) => resolve(root, folder)) : []));

  const binaries = isWindows() ? ['bin/x64', 'bin/x86_64', 'bin'] : ['lib64', 'lib'];
  // The newest toolkit takes CUDA_PATH or /usr/local/cuda, but each also keeps a name with its version.
  const toolkits = isWindows()
    ? Object.entries(globalThis.process.env).map(([name, path]) =>
        /^CUDA_PATH_V/i.test(name) ? path : undefined,
      )
    : ['', '-13', '-12'].map((version) => `/usr/local/cuda${version}`);
  const folders = inside([CUDA_PATH, CUDA_HOME, ...toolkits], binaries);
  for (const prefix of inside([VIRTUAL_ENV, CONDA_PREFIX], ['.'])) {
    const lib = resolve(prefix, 'lib');
    const entries = await readdir(lib).catch((): string[] => []);
    const pythons = isWindows() ? ['.'] : entries.filter((name) => name.startsWith('python'));
    const wheels = ['site-packages/nvidia/cu13', 'site-packages/nvidia/cuda_nvrtc'];
    // conda's own packages put it straight under the prefix.
    folders.push(
      ...inside([...inside(inside([lib], pythons), wheels), prefix, `${prefix}/Library`], binaries),
    );
  }
  // The addon does not let Windows search the PATH, because it would search the current folder first.
  return isWindows() ? [...folders, ...(PATH ?? '').split(delimiter).filter(isAbsolute)] : folders;
}

/** In the order in which to try them: toolkits, Python environments, then the system's path. */
export async function nvrtcLibraries(): Promise<string[]> {
  const { ULAM_NVRTC } = globalThis.process.env;
  if (ULAM_NVRTC) return [await named(ULAM_NVRTC)];
  const { existsSync } = await loadNodeModule('node:fs');
  const { join } = await loadNodeModule('node:path');
  const names = [13, 12].map((major) => (isWindows() ? `nvrtc64_${major}0_0.dll` : `libnvrtc.so.${major}`));
  const paths = (await nvrtcFolders()).flatMap((folder) => names.map((name) => join(folder, name)));
  return [...new Set(paths.filter((path) => existsSync(path))), ...names];
}
