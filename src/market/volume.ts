// Volumes, whose headings and cells may have units.
import type { Column } from './table.js';

const MONEY =
  /(?<![a-z])(usd[tc]?|busd|eur|gbp|jpy|chf|cad|aud|cny|krw|try|brl|rub|inr|currency|quote|to)\b|[$€£¥]|volumeto/i;
const SCALES: [RegExp, string][] = [
  [/(?<=\d) ?(tsd|тыс|tys|千)\.?/iu, 'k'],
  [/(?<=\d) ?(mio|mln|mn|million|млн|百万)\.?(?![a-z])/iu, 'M'],
  [/(?<=\d) ?(mrd|mld|bn|billion|млрд)\.?(?![a-z])/iu, 'B'],
];
const UNIT =
  /(?<=[\dkKmMbB万亿億]) ?(?:shares?|shs|lots?|units?|contracts?|St(?:k|ück)\.?|шт\.?|[株股手주])$|(?<=[\dkKmMbB]) [A-Z]{3,5}$/u;

/** "1,2 Mio. Stk." becomes "1,2M". */
export function plainVolume(text: string): string {
  if (/\d$/.test(text)) return text;
  return SCALES.reduce((plain, [word, letter]) => plain.replace(word, letter), text).replace(UNIT, '');
}

/** Exchanges give the volume both in coins and in what was paid for them. This is the one in coins. */
export function chooseVolume(volumes: Column[], symbol: string): Column | undefined {
  const unitOf = ({ heading }: Column): string => /[A-Z\d]{2,}(?=\)?$)/.exec(heading)?.[0] ?? '';
  const tests = [
    ({ heading }: Column): boolean => /^volume$/i.test(heading),
    (column: Column): boolean => unitOf(column) !== '' && symbol.toUpperCase().startsWith(unitOf(column)),
    ({ heading }: Column): boolean => !MONEY.test(heading),
  ];
  const found = [volumes, ...tests.map((test) => volumes.filter(test))].find(({ length }) => length === 1);
  return found?.[0];
}
