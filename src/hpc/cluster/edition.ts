// A task loads its code when it starts, which may be days after the driver did.
import { readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import version from 'virtual:version';
import type { Kernel } from '../../backends/job.js';
import { CompileError, messageOf } from '../../support/errors.js';
import { digestOf } from '../files.js';

const fileOf = (kernel: Kernel): string | undefined =>
  kernel.kind === 'module' && kernel.url.startsWith('file:') ? fileURLToPath(kernel.url) : undefined;

function editionOf(file: string | undefined): string {
  try {
    return file ? `${version} ${digestOf(readFileSync(file))}` : version;
  } catch (cause) {
    throw new CompileError(`Cannot read the model's file: ${messageOf(cause)}`, { cause });
  }
}

/** Each file as it was at first sight, so that all the rounds of a run agree. */
export class Editions {
  readonly #byFile = new Map<string | undefined, string>();

  of(kernel: Kernel): string {
    const file = fileOf(kernel);
    if (!this.#byFile.has(file)) this.#byFile.set(file, editionOf(file));
    return this.#byFile.get(file) as string;
  }
}

export function checkEdition(kernel: Kernel, expected: string): void {
  const file = fileOf(kernel);
  if (editionOf(file) === expected) return;
  const changed = file && expected.startsWith(`${version} `) ? file : 'The version of ulam';
  throw new CompileError(
    `${changed} has changed since the run began, so tasks would disagree. Put it back and run again, or start anew.`,
  );
}
