import { inNewProcess, timed } from './measure.mjs';

/** A contender that times a job of work.mjs from the start of a process to its answer, with imports and compiling. */
export function coldStart(name, backend, nativeCache) {
  const source = `import * as ulam from 'ulam';
    import * as insurance from './examples/models/insurance.mjs';
    import { timeWork } from './bench/work.mjs';
    const cache = ${JSON.stringify(nativeCache)};
    if (cache) Object.assign(process.env, { ULAM_NATIVE: '', ULAM_NATIVE_CACHE: cache });
    const mlmc = ${name === 'multilevel'} && (await import('ulam/mlmc'));
    console.log((await timeWork({ ulam, mlmc, insurance }, '${name}', '${backend}')).value);`;
  return timed(() => inNewProcess(source));
}
