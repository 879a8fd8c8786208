import { builtFile } from '../files.js';
import type { ClusterSettings } from './options.js';

const quote = (text: string): string => `'${text.replaceAll("'", "'\\''")}'`;

/** Resources are asked for on the command line, since directives in a script have no way to quote. */
export function jobScript(folder: string, taskIndex: string, { setup, node }: ClusterSettings): string {
  return [
    '#!/bin/bash',
    `ulam_task=${taskIndex}`,
    `exec >>${quote(folder)}/"$ulam_task".log 2>&1`,
    'set -e',
    `cd ${quote(process.cwd())}`,
    ...setup,
    `exec ${[node, builtFile('cluster-task.js'), folder].map(quote).join(' ')} "$ulam_task"`,
    '',
  ].join('\n');
}
