// Says why a plain function's result may not repeat.
import { Rng } from '../../random/rng.js';
import { builtInOf, hasEffects } from '../source/built-ins.js';
import { outerNames } from '../source/names.js';
import type { Subject } from '../source/outer-values.js';
import { type Source, parseSource, quote } from '../source/parse.js';
import { type Reached, explore } from '../source/reach.js';
import type { Site } from '../source/refusal.js';
import { namesIn } from '../source/scopes.js';
import { scriptOf } from '../source/scripts.js';
import { causesIn, isRandom } from './causes.js';
import { watchData } from './changed-data.js';
import { randomWarning, stateWarning } from './sentences.js';

export interface Purity {
  /** False if the text shows state or effects of the model's own. A package's state is most likely a cache. */
  maySplit: boolean;
  /** Call it before the samples. What it returns gives all the warnings after them. */
  watch(): () => string[];
}

const MAX_WARNINGS = 5;

function isInPackage({ fn }: Site): boolean {
  return !!fn && /[\\/]node_modules[\\/]/.test(scriptOf(fn)?.url ?? '');
}

function actsOutside({ value, code }: Reached): boolean {
  const builtIn = builtInOf(value);
  return builtIn ? hasEffects(builtIn) : !!code && namesIn(code).includes('fetch');
}

/** True if the change at this path is the one that the text shows under this name. */
function isSameState(name: string, path: string): boolean {
  const parts = path.split('.');
  return parts[0] === name.split('.')[0] || parts.includes(name);
}

/** `callsRandom` tries a few samples, to settle whether a default such as `random = Math.random` is used. */
export function examine(subject: Subject, params: object, callsRandom: () => boolean): Purity {
  const reached = [...explore(subject, params, true)];
  const code = reached.flatMap((each) => each.code ?? []);
  const mentioned = new Set(code.flatMap((fn) => [...outerNames((parseSource(fn) as Source).node).members]));
  const { draws, changes } = causesIn(code, subject, params);
  const certain = draws.find(({ isFallback }) => !isFallback);
  // A trial would disturb a model that has state.
  const { site } = certain ?? (draws.length > 0 && changes.size === 0 && callsRandom() ? draws[0] : {});
  const held = reached.find(
    ({ value, path }) =>
      value instanceof Rng || (draws.length === 0 && path.includes('.') && isRandom(value)),
  );
  const told = [
    ...(site ? [randomWarning(quote(site.source, site.node), site)] : []),
    ...(held ? [randomWarning(`\`${held.path}\``)] : []),
    ...[...changes].map(([name, place]) => stateWarning(name, place)),
  ];
  const names = [...changes.keys(), ...(held ? [held.path] : [])];
  const data = reached.filter(
    ({ isForeign, path }) => !isForeign && !names.some((name) => isSameState(name, path)),
  );
  return {
    maySplit: [...changes.values()].every(isInPackage) && !reached.some(actsOutside),
    watch() {
      // The model's other fields may be changed by its hooks, or by its owner.
      const changedPaths = watchData(
        data,
        (object, key) => object !== subject.receiver || mentioned.has(key),
      );
      return () => [...told, ...changedPaths().map((path) => stateWarning(path))].slice(0, MAX_WARNINGS);
    },
  };
}
