// Says why a plain function's result may not repeat.
import { Rng } from '../../random/rng.js';
import { builtInOf, hasEffects } from '../source/built-ins.js';
import { outerNames } from '../source/names.js';
import type { Subject } from '../source/outer-values.js';
import { type Source, parseSource, quote } from '../source/parse.js';
import { type Reached, explore } from '../source/reach.js';
import { namesIn } from '../source/scopes.js';
import { causesIn, isRandom } from './causes.js';
import { watchData } from './changed-data.js';
import { packageWarning, randomWarning, stateWarning } from './sentences.js';

export interface Purity {
  /** False if the text shows state or effects of the model's own. */
  maySplit: boolean;
  /** Call this before the samples. After them, call the function that it returned to get the warnings. */
  watch(): () => string[];
}

const MAX_WARNINGS = 5;

function actsOutside({ value, code }: Reached): boolean {
  const builtIn = builtInOf(value);
  return builtIn ? hasEffects(builtIn) : !!code && namesIn(code).includes('fetch');
}

/** True if the change at this path is the one that the text shows under this name. */
function isSameState(name: string, path: string): boolean {
  const parts = path.split('.');
  return parts[0] === name.split('.')[0] || parts.includes(name);
}

/**
 * The text cannot show whether a default such as `random = Math.random` is used, and packages are too large to read. For
 * those, `failsToRepeat` tries some samples. It is called after the run, which it must not disturb.
 */
export function examine(subject: Subject, params: object, failsToRepeat: () => boolean): Purity {
  const reached = [...explore(subject, params, true)];
  const code = reached.flatMap((each) => each.code ?? []);
  const mentioned = new Set(code.flatMap((fn) => [...outerNames((parseSource(fn) as Source).node).members]));
  const { draws, changes } = causesIn(code, subject, params);
  const { site } = draws.find(({ isFallback }) => !isFallback) ?? {};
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
  const acts = reached.some(actsOutside);
  const packaged = reached.find(({ isPackage }) => isPackage);
  let tried: string[] | undefined;

  function byTrial(): string[] {
    if (acts || (draws.length === 0 && !packaged) || !failsToRepeat()) return [];
    const { site: fallback } = draws[0] ?? {};
    return [
      fallback
        ? randomWarning(quote(fallback.source, fallback.node), fallback)
        : packageWarning(packaged?.path as string),
    ];
  }

  return {
    maySplit: changes.size === 0 && !acts,
    watch() {
      // The model's other fields may be changed by its hooks, or by its owner.
      const changedPaths = watchData(
        data,
        (object, key) => object !== subject.receiver || mentioned.has(key),
      );
      return () => {
        const warnings = [...told, ...changedPaths().map((path) => stateWarning(path))];
        return warnings.length > 0 ? warnings.slice(0, MAX_WARNINGS) : (tried ??= byTrial());
      };
    },
  };
}
