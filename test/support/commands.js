import { execFile } from 'node:child_process';
import { mkdirSync, mkdtempSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';

export const ROOT = fileURLToPath(new URL('../..', import.meta.url));

/** Resolves to `{ code, stdout, stderr }`, whatever the exit status. */
export function runCommand(command, args, options = {}) {
  // npm passes its own settings down, and they would redirect a nested npm to this project.
  const inherited = Object.entries(process.env).filter(
    ([name]) => !/^npm_config_(local_)?prefix$/i.test(name),
  );
  const env = { ...Object.fromEntries(inherited), NO_COLOR: '1', ...options.env };
  const shell = process.platform === 'win32' && command === 'npm';
  return new Promise((resolve) => {
    execFile(
      command,
      args,
      { timeout: 170_000, maxBuffer: 1 << 28, shell, ...options, env },
      (error, stdout, stderr) => resolve({ code: error ? (error.code ?? error.signal) : 0, stdout, stderr }),
    );
  });
}

/** Resolves to standard output, and rejects if the command fails. */
export async function succeed(command, args, options) {
  const { code, stdout, stderr } = await runCommand(command, args, options);
  if (code !== 0) throw new Error(`${command} ${args.join(' ')} ended with ${code}:\n${stdout}${stderr}`);
  return stdout;
}

/** Runs a file in the folder, with only the permissions in `flags`. */
export function runDeno(deno, { cwd, env: extra, file = 'main.js' }, ...flags) {
  const env = { ...extra, DENO_DIR: join(cwd, 'cache'), DENO_NO_UPDATE_CHECK: '1' };
  return succeed(deno, ['run', '--no-lock', ...flags, file], { cwd, env });
}

/** Makes a new folder inside `parent`, holding these files. */
export function makeFolder(parent, files = {}) {
  const folder = mkdtempSync(join(parent, 'case-'));
  for (const [name, text] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), text);
  }
  return folder;
}
