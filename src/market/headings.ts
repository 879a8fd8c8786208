// What a column's heading means.
import { isAdjustedClose } from './adjusted-headings.js';

export type Role =
  'date' | 'ticker' | 'adjusted' | 'close' | 'last' | 'open' | 'high' | 'low' | 'volume' | 'other';

/** As `simplify` leaves them. `last` is the close only in a file that has no other. */
const HEADINGS: Record<Role, string> = {
  date:
    'date dates datetime timestamp time day month year week period tradedate tradingdate pricedate observationdate ' +
    'exchangedate navdate asofdate opentime timeopen snappedat dtyyyymmdd dtyymmdd yyyymmdd yymmdd yyyymm yearmonth data datum fecha tarih dato ' +
    'дата 日期 交易日期 日付 日付け 날짜 일자',
  ticker:
    'ticker tickers symbol symbols tic isin instrument stock security tscode code name company asset fund',
  adjusted:
    'adjclose adjustedclose closeadj closeadjusted adjusted adjcloseprice adjustedcloseprice ' +
    'adjustedclosingprice adjclosingprice adjustedprice adjprice splitadjustedclose cierreajustado clotureajustee adjschluss ' +
    '調整後終値 수정종가',
  close:
    'close closelast closeprice closing closingprice priceclose zamkniecie schluss schlusskurs cloture cierre ' +
    'chiusura fechamento slot slotkoers закрытие 收盘 收盘价 收盤 收盤價 終値 종가',
  last: 'price last lastprice pxlast settle nav zuletzt kurs dernier cours ultimo precio prezzo preco laatste ostatnio цена',
  open:
    'open openprice opening openingprice priceopen pxopen otwarcie eroffnung eroffn erster ouverture ouv apertura ' +
    'abertura откр открытие 开盘 开盘价 開盤 開盤價 始値 시가',
  high:
    'high highprice pricehigh pxhigh max najwyzszy hoch plushaut haut maximo maxima massimo hoog макс ' +
    '最高 最高价 最高價 高 高値 고가',
  low:
    'low lowprice pricelow pxlow min najnizszy tief plusbas bas minimo minima laag мин ' +
    '最低 最低价 最低價 低 安値 저가',
  volume:
    'volume vol totalvolume pxvolume sharestraded wolumen volumen stucke объем 成交量 交易量 出来高 거래량',
  other: 'dividend dividends stocksplits splits capitalgains change return returns openinterest marketcap',
};

/** Without accents, units in brackets, digits, spaces and marks: "4. Close* (USD)" becomes "close". */
export function simplify(heading: string): string {
  return heading
    .slice(0, 200)
    .normalize('NFKD')
    .toLowerCase()
    .replace(/(?<=\S\s*)[([](?!.*adj).*?[)\]]|\b(in )?(usd|eur|gbp|jpy|chf|utc)\b/g, '')
    .replace(/(?<=close)\s*(adjusted )?close price adjusted for.*/s, '')
    .replace(/\P{L}/gu, '');
}

/** As "Volume BTC" and "Volume_(Currency)", but not a moving average. */
const VOLUME_WITH_UNIT =
  /^(?:[Vv]olumen?|VOLUME|[Vv]ol\.?)(?:[ _]+(?:in )?\(?(?![SEW]?MA\b|AVG|PCT|CHG)(?:[A-Z][A-Z\d]{1,9}|btc|eth|[Ss]hares|[Ll]ots|[Uu]nits|[Cc]ontracts|[Cc]urrency|[Bb]ase|[Qq]uote)\)?|[ _]?(?:[Ff]rom|[Tt]o))$/;

let roles: Map<string, Role> | undefined;

export function roleOf(heading: string): Role | undefined {
  roles ??= new Map(
    Object.entries(HEADINGS).flatMap(([role, words]) =>
      words.split(' ').map((word) => [simplify(word), role as Role] as const),
    ),
  );
  const role = roles.get(simplify(heading));
  if (role && !isClose(role)) return role;
  if (isAdjustedClose(heading)) return 'adjusted';
  return role ?? (VOLUME_WITH_UNIT.test(heading) ? 'volume' : undefined);
}

const TICKER = '[A-Z^\\d][A-Z\\d.=^-]*';
const WITH_TICKER = [
  new RegExp(`^(?<ticker>${TICKER})[._](?<field>[A-Za-z][a-z].*)$`),
  new RegExp(`^(?<field>[A-Za-z][a-z].*?)[._](?<ticker>${TICKER})$`),
  new RegExp(`^\\('(?<field>.*?)', '(?<ticker>${TICKER})?'\\)$`),
];

/** quantmod writes AAPL.Close, and pandas Close_AAPL or ('Close', 'AAPL'). */
export function readHeading(heading: string): { role?: Role; ticker?: string } {
  // In Close_ADJ, the capitals are no ticker.
  for (const pattern of heading.length > 100 || /^close[._](adj|[qh]fq)$/i.test(heading) ? [] : WITH_TICKER) {
    const { field = '', ticker } = pattern.exec(heading)?.groups ?? {};
    if (roleOf(field)) return { role: roleOf(field), ticker };
  }
  return { role: roleOf(heading) };
}

export const isClose = (role: Role | undefined): boolean =>
  role === 'adjusted' || role === 'close' || role === 'last';

export function countKnownWords(text: string): number {
  return text.split(/[,;\t|\r\n]/).filter(roleOf).length;
}
