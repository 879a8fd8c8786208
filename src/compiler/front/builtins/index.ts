// The built-in functions that compiled code may call, found by identity so that aliases work too.
import { keepName } from '../../parcel/parcel.js';
import { TYPED_ARRAYS } from '../array-types.js';
import type { Native } from '../context.js';
import * as changes from '../portable/array-changes.js';
import * as copies from '../portable/array-copies.js';
import * as searches from '../portable/array-searches.js';
import * as iterators from '../portable/iterators.js';
import * as numerals from '../portable/numerals.js';
import * as packedText from '../portable/packed-text.js';
import * as records from '../portable/records.js';
import * as sorting from '../portable/sorting.js';
import * as tables from '../portable/tables.js';
import { arrayConstructors, spreadNatives, arrayNatives } from './arrays.js';
import { collectionConstructors, collectionNatives } from './collections.js';
import { intrinsicNatives } from './intrinsics.js';
import { mathsNatives } from './maths.js';
import { objectNatives } from './objects.js';
import { textNatives } from './texts.js';

interface Builtins {
  /** The outer names that need no listing. */
  globals: Map<string, unknown>;
  functions: Map<unknown, Native>;
  constructors: Map<unknown, Native>;
  /** Forms of some functions that take their arguments as one array. */
  spread: Map<unknown, Native>;
  /** The functions of ../portable. They work on the sample's own objects, so they are never called before the run. */
  steps: Set<unknown>;
}

const GLOBAL_NAMES = `Math Number Boolean String Array Object Map Set JSON Infinity NaN undefined isNaN isFinite
parseInt parseFloat structuredClone`;

let made: Builtins | undefined;

export function builtins(): Builtins {
  return (made ??= {
    globals: new Map<string, unknown>([
      ...GLOBAL_NAMES.split(/\s/).map((name) => [name, Reflect.get(globalThis, name)] as const),
      ...TYPED_ARRAYS.map((type) => [type.name, type] as const),
      ['__name', keepName],
    ]),
    functions: new Map([
      ...intrinsicNatives(),
      ...mathsNatives(),
      ...arrayNatives(),
      ...collectionNatives(),
      ...objectNatives(),
      ...textNatives(),
    ]),
    constructors: new Map([...arrayConstructors(), ...collectionConstructors()]),
    spread: new Map(spreadNatives()),
    steps: new Set(
      [changes, copies, searches, iterators, numerals, packedText, records, sorting, tables].flatMap(
        Object.values,
      ),
    ),
  });
}
