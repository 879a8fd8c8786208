// The warnings of a model that may not repeat.
import { locate } from '../source/location.js';
import { outerNames } from '../source/names.js';
import type { Site } from '../source/refusal.js';

const SPARE_NAME = /spare|next|cache|second|saved|gauss|normal|^[yz]\d$/i;

function placeOf(site: Site | undefined): string {
  const place = site && locate(site);
  return place ? ` (${place})` : '';
}

export function randomWarning(source: string, site?: Site): string {
  return (
    `The model draws from ${source}${placeOf(site)}, which ignores the run's seed, so its result will not repeat. ` +
    'Draw from `rng`, as in `rng.random()`, and pass it to your helpers.'
  );
}

export function packageWarning(name: string): string {
  return (
    `The model gave two values for one sample, so its result will not repeat. A package that it uses, such as \`${name}\`, ` +
    'may draw from `Math.random` or keep state. Have the package draw from `() => rng.random()`, or use a sampler of `rng`.'
  );
}

/** The Box-Muller and polar methods make two normals at a time. */
function keepsSpareNormal(name: string, { source }: Site): boolean {
  const { members } = outerNames(source.node);
  return SPARE_NAME.test(name) && members.has('sqrt') && members.has('log');
}

/** Without a site, the change was seen in the data and not in the text. */
export function stateWarning(name: string, site?: Site): string {
  if (site && keepsSpareNormal(name, site)) {
    return (
      `The model keeps a normal in \`${name}\`${placeOf(site)} for its next call. So a sample depends on the one ` +
      'before it, and the result will not repeat. Use `rng.normal()` instead.'
    );
  }
  const cause = site
    ? `The model changes \`${name}\`${placeOf(site)}, which outlives the sample`
    : `\`${name}\` changed while the samples ran`;
  return (
    `${cause}. Unless it is only a cache, a log or scratch space, a sample depends on earlier ones, and the result ` +
    'will not repeat. Make it or copy it inside the sample, or fill it beforehand, and return what you want to keep.'
  );
}
