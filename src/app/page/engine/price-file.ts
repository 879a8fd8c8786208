import {
  MAX_PRICE_FILE_BYTES,
  PriceFileError,
  type PriceFileOptions,
  type PriceHistory,
  readPriceHistory,
} from 'ulam/market';

/** What would settle an ambiguous file. */
export interface FileQuestion {
  option: keyof PriceFileOptions;
  choices: readonly string[];
}

type Reading = { prices: PriceHistory } | { problem: string; question?: FileQuestion };

export async function readPriceFile({
  file,
  options,
}: {
  file: File;
  options: PriceFileOptions;
}): Promise<Reading> {
  if (file.size > MAX_PRICE_FILE_BYTES)
    return { problem: `A file may have at most ${MAX_PRICE_FILE_BYTES / 1e6} MB.` };
  try {
    return { prices: await readPriceHistory(await file.arrayBuffer(), options) };
  } catch (error) {
    if (!(error instanceof PriceFileError)) throw error;
    const { reason, option, choices } = error;
    return { problem: reason, question: option && { option, choices } };
  }
}
