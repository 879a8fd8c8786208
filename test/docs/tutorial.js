// Follows the tutorial as a reader would.
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { ROOT, succeed } from '../support/commands.js';

/** Does each step in `cwd`, and resolves to what each program printed, beside what the page says that it prints. */
export async function followTutorial(cwd) {
  const page = readFileSync(join(ROOT, 'docs/tutorial.md'), 'utf8');
  const steps = [];
  for (const [, prose, language, code] of page.matchAll(/([^]*?)^```(\w+)\n([^]*?)^```/gm)) {
    const sentence = prose.trim().split('\n\n').at(-1).replaceAll('\n', ' ');
    const [, saved] = sentence.match(/Save this as `(.*?)`/) ?? [];
    const [, edited, word] = sentence.match(/In `(.*?)`, replace the `(.*?)` line/) ?? [];
    if (saved) writeFileSync(join(cwd, saved), code);
    else if (edited) {
      const text = readFileSync(join(cwd, edited), 'utf8');
      writeFileSync(join(cwd, edited), text.replace(new RegExp(`^ *${word}\\b.*\n`, 'm'), code));
    } else if (language === 'text') steps.at(-1).shown = code;
    else if (language === 'js') throw new Error(`The tutorial does not say what to do with:\n${code}`);
    const [, run] = sentence.match(/`node (.*?)`/) ?? [];
    if (run) steps.push({ run, printed: await succeed(process.execPath, [run], { cwd }) });
  }
  return steps;
}
