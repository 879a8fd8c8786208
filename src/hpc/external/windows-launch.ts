// Node starts only .exe and .com files on Windows, but many solvers are installed as a batch file, which needs cmd.exe.
import { statSync } from 'node:fs';
import { basename, delimiter, extname, join, resolve } from 'node:path';
import { describe } from '../../support/check.js';

export interface Launch {
  file: string;
  args: readonly string[];
  /** True if the arguments are already quoted. */
  isVerbatim?: boolean;
}

const EXTENSIONS = ['.com', '.exe', '.bat', '.cmd'];

/** On a worker thread, `process.env` tells Path from PATH. */
function variable(name: string): string | undefined {
  return Object.entries(process.env).find(([key]) => key.toUpperCase() === name)?.[1];
}

/** By its full path, since Windows would look in the current folder first. */
export function systemProgram(name: string): string {
  return join(variable('SYSTEMROOT') ?? 'C:\\Windows', 'System32', name);
}

function isFile(path: string): boolean {
  try {
    return statSync(path).isFile();
  } catch {
    return false;
  }
}

/** In the order of cmd.exe: the folder in which it starts, and then the PATH. */
function findProgram(program: string, folder: string): string | undefined {
  const others = basename(program) === program ? (variable('PATH') ?? '').split(delimiter) : [];
  const endings = EXTENSIONS.includes(extname(program).toLowerCase()) ? [''] : EXTENSIONS;
  return ['', ...others]
    .flatMap((other) => endings.map((ending) => resolve(folder, other.replaceAll('"', ''), program + ending)))
    .find(isFile);
}

/** Quotes keep cmd.exe from acting on any character but those that are refused. */
function quoteForBatch(word: string): string {
  if (/["%\r\n]/.test(word))
    throw new RangeError(`a batch file cannot be given ", % or a line break, as in ${describe(word)}`);
  // A backslash before the closing quote would escape it, for the program that the batch file starts.
  return /^[\w.:/\\+-]+$/.test(word) ? word : `"${word.replace(/\\+$/, '$&$&')}"`;
}

export function windowsLaunch(program: string, args: readonly string[], folder: string): Launch {
  const found = findProgram(program, folder);
  if (!found || !/\.(bat|cmd)$/i.test(found)) return { file: program, args };
  const line = [found, ...args].map(quoteForBatch).join(' ');
  // No start-up commands, and no expansion of !name!. With /s, only the outer quotes are removed.
  return {
    file: systemProgram('cmd.exe'),
    args: ['/d', '/v:off', '/s', '/c', `"${line}"`],
    isVerbatim: true,
  };
}
