// An axis of round numbers, for the plots that uPlot does not draw.

export interface Scale {
  label: string;
  ticks: number[];
  /** To the range -1 to 1. */
  place(value: number): number;
}

export function scaleOf(label: string, values: number[]): Scale {
  const finite = values.filter(Number.isFinite);
  const low = Math.min(...finite);
  const span = Math.max(...finite) - low || 1;
  const decade = 10 ** Math.floor(Math.log10(span / 5));
  const step = decade * ([1, 2, 5].find((factor) => factor * decade >= span / 5) ?? 10);
  const first = Math.ceil(low / step - 1e-3);
  const length = Math.floor((low + span) / step + 1e-3) - first + 1;
  return {
    label,
    ticks: Array.from({ length }, (_, i) => (first + i) * step),
    place: (value) => (Number.isFinite(value) ? (2 * (value - low)) / span - 1 : 1),
  };
}
