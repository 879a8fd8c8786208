// Headings of adjusted closes, which put a word for "adjusted" and one for "close" together in any order.

/** Small letters, without accents or anything else. */
export const lettersOf = (text: string): string =>
  text.normalize('NFKD').toLowerCase().replace(/\P{L}/gu, '');

/** The longest comes first, so that a word is never matched in part. */
function anyOf(words: string): RegExp {
  const plain = words.split(' ').map(lettersOf);
  return new RegExp(plain.sort((a, b) => b.length - a.length).join('|'), 'gu');
}

const WORDS = {
  adjusted:
    'adjusted adj bereinigt bereinigter angepasst angepasster adjustiert adjustierter ajustée ajusté ajustado ajustada ' +
    'ajust ajus aggiustata aggiustato rettificata rettificato aangepast aangepaste gecorrigeerd gecorrigeerde ' +
    'skorygowany skorygowana skorygowane скорректированная скорректированное скорр ' +
    '复权 復權 调整 調整 还原 還原 修正 qfq hfq 수정 조정',
  close:
    'close closing last price nav schluss schlusskurs kurs clôture fermeture cours dernier cierre precio último ' +
    'chiusura chius prezzo fechamento fecho fech preço cotação slot slotkoers koers zamknięcie zamknięcia cena ' +
    'закрытие закрытия закр цена 收盘 收盤 收市 股价 股價 价 價 終値 株価 종가 주가',
  filler:
    'for and split splits dividend dividends div de di del usd eur gbp jpy chf 前 后 後 经 經 済み 済 値 된',
  /** These make a heading the opposite, or that of something else. */
  contrary:
    'unadj nonadj notadj unbereinigt nonajust noajust sinajust nãoajust nonaggiust nonrettific nieskoryg нескорр ' +
    'ongecorr 不复权 未复权 不復權 未调整 未調整 調整前 调整前 修正前 미수정 factor faktor facteur fator fattore ratio ' +
    '因子 係数 系数 계수 비율 open high low vol 开盘 開盤 最高 最低 成交 始値 高値 安値 出来高 시가 고가 저가 거래량',
  /** Stems, in other languages too. */
  hint:
    'adj ajus aggiust rettif bereinig angepass aangepas corrig correct korrig koryg скорр скориг коррект juster oikaistu ' +
    'düzelt upraven disesuaikan chỉnh προσαρμ totalreturn 复权 復權 调整 調整 还原 還原 修正 qfq hfq 수정 조정',
};

let patterns: Record<keyof typeof WORDS, RegExp> | undefined;

function without(kind: keyof typeof WORDS, letters: string): string {
  patterns ??= Object.fromEntries(
    Object.entries(WORDS).map(([name, words]) => [name, anyOf(words)]),
  ) as NonNullable<typeof patterns>;
  return letters.replace(patterns[kind], '');
}

const has = (kind: keyof typeof WORDS, letters: string): boolean => without(kind, letters) !== letters;

export function isAdjustedClose(heading: string): boolean {
  // A "preço de ajuste" is a future's settlement price, and "Close price adjusted for splits" is Yahoo's plain close.
  if (heading.length > 60 || /pre(ço|co|cio)\W*(de\W*)?ajuste|close price adjusted for/i.test(heading))
    return false;
  return [heading, heading.replace(/[([].*?[)\]]/g, '')].map(lettersOf).some((letters) => {
    const rest = without('adjusted', letters);
    if (rest === letters || has('contrary', lettersOf(heading))) return false;
    return has('close', rest) && without('filler', without('close', rest)) === '';
  });
}

export function looksAdjusted(heading: string): boolean {
  const letters = lettersOf(heading.slice(0, 200));
  return has('hint', letters) && !has('contrary', letters);
}
