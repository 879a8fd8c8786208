import { existsSync } from 'node:fs';
import { relative, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';

/** The innermost line of the user's own files in an error's stack, such as " (at model.ts:12)". */
export function placeOf(error: unknown): string {
  const library = fileURLToPath(new URL('.', import.meta.url));
  const frames = String((error as Error | undefined)?.stack).matchAll(
    /^ +at (?:async )?(?:.*? \()?(.+):(\d+):\d+\)?$/gm,
  );
  for (const [, address, line] of frames) {
    const path = address.startsWith('file:') ? fileURLToPath(address) : address;
    if (existsSync(path) && !resolve(path).startsWith(library) && !path.includes('node_modules'))
      return ` (at ${relative('.', path)}:${line})`;
  }
  return '';
}
