// Counts each output's numbers, texts and nulls, as blocks arrive in any order.
import type { BlockResult } from '../../backends/job.js';
import { describe } from '../../support/check.js';
import { countLabels, samplesAt } from '../../support/columns.js';
import { type OutputPlace, placesOf } from '../../support/layout.js';
import { MAX_CATEGORIES, checkCategories } from '../../support/shape.js';

export interface OutputCounts {
  numberCount: number;
  textCount: number;
  /** By text. Absent until there is some. */
  texts?: Map<string, number>;
}

export class OutputTally {
  readonly #byKey = new Map<string, OutputCounts>();

  /** The samples that are not counted here are null. */
  of({ key }: OutputPlace): OutputCounts {
    let counts = this.#byKey.get(key);
    if (!counts) this.#byKey.set(key, (counts = { numberCount: 0, textCount: 0 }));
    return counts;
  }

  /** Throws if an output mixes text with numbers, or has too many texts. */
  add({ start, end, layout, columns = [], summaries }: BlockResult): void {
    placesOf(layout).forEach((place, i) => {
      const counts = this.of(place);
      counts.numberCount += end - start;
      const labels = summaries
        ? summaries[i].labels
        : place.tagColumn >= 0 && countLabels(samplesAt(place, columns));
      for (const [label, count] of labels || []) {
        counts.numberCount -= count;
        if (label === null) continue;
        counts.textCount += count;
        (counts.texts ??= new Map()).set(label, (counts.texts.get(label) ?? 0) + count);
      }
      if (counts.texts) checkText(place.name, counts.texts, counts.numberCount);
    });
  }
}

function checkText(name: string, texts: Map<string, number>, numberCount: number): void {
  if (texts.size > MAX_CATEGORIES) checkCategories(name, [...texts.keys()]);
  if (numberCount === 0) return;
  throw new TypeError(
    `The output ${describe(name)} is a number or a boolean in some samples, and text in others, such as ` +
      `${describe([...texts.keys()].sort()[0])}. Return null where there is no number, or make the text an output of its own.`,
  );
}
