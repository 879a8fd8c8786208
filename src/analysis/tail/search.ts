// Looks for the regions of an event, in stages. Each stage samples what is known so far, wide components, and scouts,
// which follow the output towards the event where no region is known yet.
import { seedFor } from '../../random/seed.js';
import { createRng } from '../../random/stream.js';
import type { Rng } from '../../random/rng.js';
import { createPacer } from '../../support/steps.js';
import type { Study } from '../study.js';
import { type Fitted, adapt, mixtureOf, unfitted } from './adapt.js';
import { componentOf, groupsOf, insideTest, sumOf } from './clusters.js';
import { type Component, Mixture } from './mixture.js';
import { type Sample, Stage, type TailEvent } from './stage.js';

/** The stages together take at most half of the evaluations. */
const STAGES = 12;
const SHARES = { wide: 0.4, known: 0.4, scouts: 0.2 };
/** With fewer samples in the event, the mixture is also fitted to those that came nearest. */
const [ENOUGH_HITS, NEAREST_SHARE] = [60, 0.03];
/**
 * A scout moves to the share of its samples that is nearest the event. Once those are all in it, it has found a region.
 */
const [MAX_SCOUTS, SCOUT_SHARE] = [4, 0.1];
/** Scouts keep this far from the known regions. */
const SCOUT_MARGIN = 1.5;
/** If so much of the probability fails, the model is at fault and not the search. */
const MAX_INVALID = 1e-3;

function sharing(share: number, components: Component[]): Component[] {
  const total = sumOf(components.map((each) => each.share));
  return components.map((each) => ({ ...each, share: (share * each.share) / total }));
}

const evenly = (components: Component[]): Component[] => components.map((each) => ({ ...each, share: 1 }));

/** The samples nearest to the event, or in it. Empty if all have the same output and miss the event. */
function nearest(samples: Sample[], share: number): Sample[] {
  const depths = Float64Array.from(samples, ({ depth }) => depth).sort();
  const level = Math.min(0, depths[Math.floor((1 - share) * depths.length)]);
  return samples.filter(({ depth }) => depth > level);
}

function nextScouts(
  scouts: Component[],
  samples: Sample[],
  { wide, regions }: Fitted,
  rng: Rng,
): Component[] {
  const isKnown = insideTest(regions, SCOUT_MARGIN);
  const outside = (isWanted: (component: number) => boolean): Sample[] =>
    samples.filter(({ component, scores }) => isWanted(component) && !isKnown(scores));
  if (scouts.length === 0) {
    const misses = outside((component) => component < wide.length).filter(({ depth }) => depth <= 0);
    return groupsOf(nearest(misses, NEAREST_SHARE), rng).slice(0, MAX_SCOUTS);
  }
  return scouts.flatMap((_, k) => {
    const best = nearest(
      outside((component) => component === wide.length + k),
      SCOUT_SHARE,
    );
    return best.some(({ depth }) => depth <= 0) ? [componentOf(best)] : [];
  });
}

/** Gives the mixture for the final samples, and how many evaluations it took. `size` is the number of inputs. */
export async function search(
  study: Study,
  event: TailEvent,
  size: number,
): Promise<{ mixture: Mixture; used: number }> {
  const { n: budget, seed, settings } = study.plan;
  const n = Math.min(15_000 + 300 * size, Math.floor(budget / 2 / STAGES));
  const plan = { ...study.plan, settings: { ...settings, sampling: 'random' } } as const;
  const [rng, pace] = [createRng(seedFor(seed, 'analysis', 1)), createPacer(settings.signal)];
  let [fitted, scouts] = [unfitted(size), [] as Component[]];
  for (let index = 0; index < STAGES; index++) {
    const mixture = new Mixture([
      ...sharing(SHARES.wide, evenly(fitted.wide)),
      ...sharing(SHARES.scouts, evenly(scouts)),
      ...sharing(SHARES.known / 2, [...fitted.hulls, ...fitted.regions]).map((each) => ({
        ...each,
        share: each.share + SHARES.known / 2 / (fitted.regions.length + fitted.hulls.length),
      })),
    ]);
    const stage = new Stage(study, plan, 2 + index, mixture, event);
    const samples = await stage.samplesUpTo(n);
    if (stage.invalidWeight > MAX_INVALID * n) throw new RangeError(`${stage.describeInvalid(n)}.`);
    const hits = samples.filter(({ depth }) => depth > 0);
    const elite = hits.length >= ENOUGH_HITS ? hits : nearest(samples, NEAREST_SHARE);
    if (elite.length > 0) fitted = adapt(fitted, elite, rng);
    await pace();
    scouts = hits.length >= ENOUGH_HITS ? nextScouts(scouts, samples, fitted, rng) : [];
  }
  return { mixture: mixtureOf(fitted), used: STAGES * n };
}
