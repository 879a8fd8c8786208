// Flow123d's Linux package installs a script, fterm.sh, that starts Docker. By default it opens a shell on a terminal.
import { readFileSync, statSync } from 'node:fs';
import { delimiter, isAbsolute, join } from 'node:path';

/** Far more than the script, and far less than the program itself. */
const MAX_SCRIPT_BYTES = 1 << 16;
const ACTIONS = ['run', 'exec', 'shell'];

/** Empty unless the program is a small file that can be read. */
function textOf(program: string): string {
  const folders = isAbsolute(program) ? [''] : (process.env.PATH ?? '').split(delimiter);
  for (const folder of folders) {
    try {
      const [path, stats] = [join(folder, program), statSync(join(folder, program))];
      if (stats.isFile()) return stats.size > MAX_SCRIPT_BYTES ? '' : readFileSync(path, 'latin1');
    } catch {
      // It is not here. If it is nowhere, running it says so.
    }
  }
  return '';
}

/** If the command starts that script, adds what it needs to run one solve. The program itself would refuse those words. */
export function withoutTerminal(command: readonly string[]): string[] {
  const [program, ...args] = command;
  const text = textOf(String(program));
  if (!['docker run', '--tty)', '--interactive)'].every((words) => text.includes(words))) return [...command];
  const flags = ['--tty', '--interactive'].flatMap((flag) => (args.includes(flag) ? [] : [flag, 'false']));
  return [program, ...flags, ...args, ...(args.some((word) => ACTIONS.includes(word)) ? [] : ['run'])];
}
