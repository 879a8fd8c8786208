// An axis of calendar dates, in days since 1970.
import type { Axis } from './scale.js';

const DAY_MS = 86_400_000;
const MAX_TICKS = 5;
const MONTH_STEPS = [1, 2, 3, 6, 12, 24, 60, 120, 240, 600, 1200];

export const dayOf = (isoDate: string): number => Date.parse(isoDate) / DAY_MS;

function tickAt(value: number, length: number): { value: number; label: string } {
  return { value, label: new Date(value * DAY_MS).toISOString().slice(0, length) };
}

export function dateAxis(first: number, last: number): Axis {
  const domain = first < last ? ([first, last] as const) : ([first - 1, first + 1] as const);
  const [from, to] = domain
    .map((day) => new Date(day * DAY_MS))
    .map((date) => 12 * date.getUTCFullYear() + date.getUTCMonth());
  if (to - from < 3) {
    const step = Math.ceil((domain[1] - domain[0]) / 3.5);
    const days = [0, 1, 2, 3].map((i) => domain[0] + i * step).filter((day) => day <= domain[1]);
    return { kind: 'linear', domain, ticks: days.map((day) => tickAt(day, 10)) };
  }
  const step = MONTH_STEPS.find((each) => (to - from) / each <= MAX_TICKS) ?? 24_000;
  const ticks = Array.from({ length: MAX_TICKS + 1 }, (_, i) => (Math.ceil(from / step) + i) * step)
    .map((month) => Date.UTC(Math.floor(month / 12), month % 12) / DAY_MS)
    .filter((day) => day >= first && day <= last)
    .map((day) => tickAt(day, step < 12 ? 7 : 4));
  return { kind: 'linear', domain, ticks };
}
