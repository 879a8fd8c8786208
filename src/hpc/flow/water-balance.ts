// Reads Flow123d's water_balance.yaml, which our own solver writes too. Inflow is positive there.
import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { parse } from 'yaml';
import { describe, suggestion } from '../../support/check.js';

interface Balance {
  column_names?: string[];
  data?: { time: number; region: string; data: unknown[] }[];
}

/** A solver's tolerance leaves about this share of the flux in the wrong direction. */
const STRAY_INFLOW = 1e-6;

export async function readOutflow(folder: string, region: string): Promise<number> {
  const balance: Balance | null = parse(await readFile(join(folder, 'water_balance.yaml'), 'utf8'));
  const rows = Array.isArray(balance?.data) ? balance.data.filter((row) => row?.time === 0) : [];
  const row = rows.find((each) => each.region === region);
  if (!row) {
    const hint = suggestion(
      region,
      rows.map((each) => String(each.region)),
    );
    throw new Error(`water_balance.yaml has no row for ${describe(region)} at time 0.${hint}`);
  }
  const [flux, inflow] = ['flux', 'flux_in'].map((name) => {
    const value = row.data?.[balance?.column_names?.indexOf(name) ?? -1];
    if (Number.isFinite(value)) return value as number;
    throw new Error(`In water_balance.yaml, ${name} of ${describe(region)} is ${describe(value)}.`);
  });
  if (inflow > STRAY_INFLOW * Math.abs(flux))
    throw new Error(`Water flows in through ${describe(region)}, at ${inflow}.`);
  return -flux;
}
