// The closed form over a grid of stock prices and times to expiry.
import { type Greeks, blackScholesGreeks } from 'ulam';
import { capitalised } from '../format.js';
import { OPTION_TYPES, type Terms } from '../terms.js';

export interface Surface {
  title: string;
  x: { label: string; values: number[] };
  y: { label: string; values: number[] };
  /** By y, then by x. */
  z: { label: string; values: number[][] };
}

const POINTS = 80;

const grid = (from: number, to: number): number[] =>
  Array.from({ length: POINTS }, (_, i) => from + ((to - from) * i) / (POINTS - 1));

export function surfaces({ terms, quantity }: { terms: Terms; quantity: keyof Greeks }): Surface[] {
  const { spot, strike, maturity } = terms;
  const x = {
    label: 'Stock price',
    values: grid(0.7 * Math.min(spot, strike), 1.3 * Math.max(spot, strike)),
  };
  // At expiry itself gamma and theta are unbounded.
  const y = { label: 'Years to expiry', values: grid(maturity / POINTS, maturity) };
  return OPTION_TYPES.map((optionType) => {
    const values = y.values.map((years) =>
      x.values.map(
        (price) => blackScholesGreeks({ ...terms, optionType, spot: price, maturity: years })[quantity],
      ),
    );
    const label = quantity === 'price' ? 'Option price' : capitalised(quantity);
    return { title: `European ${optionType} ${quantity}`, x, y, z: { label, values } };
  });
}
