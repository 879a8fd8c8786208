// Runs Windows' build of Node under Wine, in a prefix of its own. `.ci/tools/wine` installs both.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { closeSync, openSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { inject } from 'vitest';
import { makeFolder, runCommand } from './commands.js';
import { needNode } from './installed.js';
import { needProgram } from './tools.js';

const env = {
  ...process.env,
  WINEPREFIX: join(makeFolder(inject('scratch')), 'prefix'),
  WINEDEBUG: '-all',
  // Otherwise Wine offers to download .NET and a browser, and adds entries to the user's menus.
  WINEDLLOVERRIDES: 'mscoree,mshtml,winemenubuilder.exe=',
  DISPLAY: '',
  LC_ALL: 'C.UTF-8',
  NO_COLOR: '1',
};

/** Output goes to files, since Node under Wine cannot write to a pipe of Linux. */
async function runWine(args, cwd) {
  const folder = makeFolder(inject('scratch'));
  const logs = ['stdout', 'stderr'].map((name) => join(folder, name));
  const outputs = logs.map((log) => openSync(log, 'w'));
  const child = spawn('wine', args, { cwd, env, stdio: ['ignore', ...outputs] });
  outputs.forEach((output) => closeSync(output));
  const [code] = await once(child, 'exit');
  const [stdout, stderr] = logs.map((log) => readFileSync(log, 'utf8'));
  return { code, stdout, stderr };
}

let prefix;

/** Resolves to `{ code, stdout, stderr }`. */
export async function runWindowsNode(context, args, cwd) {
  needProgram(context, 'wine');
  const node = needNode(context, 'wine', 'windows', 'node.exe');
  // This also makes the prefix. Node refuses the older Windows that Wine claims to be by default.
  await (prefix ??= runWine(['winecfg', '-v', 'win10']));
  return runWine([node, ...args], cwd);
}

/** Ends every process of this prefix, and of no other. */
export async function stopWine() {
  if (prefix) for (const flag of ['-k', '-w']) await runCommand('wineserver', [flag], { env });
}
