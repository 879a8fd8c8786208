// Most of the worker's text repeats modules of the library, but gzip looks back only 32 kB for a repeat.
// So the minified file holds that text in pieces, each right after the module that it repeats.
import { readFileSync } from 'node:fs';
import { SourceMap } from 'node:module';
import { resolve } from 'node:path';
import MagicString from 'magic-string';

const WORKER = 'build/cdn-worker.js';
const PIECES = 'ulamWorkerPieces';
/** A shorter piece costs more than it saves. */
const MIN_LENGTH = 300;

/** Any cuts give the same text back. The source map only tells where they pay. */
function cutByModule() {
  const map = new SourceMap(JSON.parse(readFileSync(`${WORKER}.map`, 'utf8')));
  const runs = [];
  readFileSync(WORKER, 'utf8')
    .split(/(?<=\n)/)
    .forEach((text, line) => {
      for (let column = 0; column < text.length; column++) {
        const source = map.findEntry(line, column).originalSource ?? '';
        if (runs.at(-1)?.source !== source) runs.push({ source, text: '' });
        runs.at(-1).text += text[column];
      }
    });
  const pieces = [];
  for (const { source, text } of runs) {
    const [id, last] = [resolve('build', source), pieces.at(-1)];
    if (last && (last.id === id || text.length < MIN_LENGTH)) last.text += text;
    else pieces.push({ id, text });
  }
  return pieces;
}

/** It goes before `virtualModules`, whose `virtual:worker` it replaces. */
export function scatteredWorker() {
  return {
    name: 'scattered-worker',
    load: (id) => (id === '\0virtual:worker' ? `export default ${PIECES};` : null),
    renderChunk(code, { modules }) {
      if (!modules['\0virtual:worker']) return null;
      const endOf = (id) => {
        const own = modules[id]?.code;
        return own && code.includes(own) ? code.indexOf(own) + own.length : code.length;
      };
      const edited = new MagicString(code).prepend(`const ${PIECES} = [];\n`);
      cutByModule().forEach(({ id, text }, i) =>
        edited.appendLeft(endOf(id), `\n${PIECES}[${i}] = ${JSON.stringify(text)};\n`),
      );
      return { code: edited.toString(), map: edited.generateMap() };
    },
  };
}
