/**
 * Price histories and columns of tables. For Node, Deno and browsers.
 * @module
 */
export { type ColumnOptions, type TableColumn, parseColumn, readColumn } from './column/parse-column.js';
export { MAX_PRICE_FILE_BYTES } from './decode.js';
export { PriceFileError, TableError } from './errors.js';
export { type GbmEstimate, type GbmOptions, estimateGbm } from './estimate-gbm.js';
export type { PriceFileOptions } from './options.js';
export { type PriceHistory, parsePriceHistory, readPriceHistory } from './price-history.js';
