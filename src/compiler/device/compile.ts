import type { Stream } from '../../random/scramble.js';
import { type LenientPlaces, cached, refusingDepth } from '../cache.js';
import type { Roots } from '../front/inputs.js';
import { translate } from '../front/translate.js';
import { type Program, type Room, forEachStatement } from '../ir/program.js';
import type { DeviceCode, Language } from './kernel.js';
import { singlePrecision } from './single-precision.js';
import { TARGETS } from './targets.js';

/** The size of each room, by its fault's message, since a fault's index differs between targets. */
export type RoomSizes = Readonly<Record<string, number>>;

/** A GPU's arrays cannot grow, so its rooms are set before its code is written. */
function withRooms({ body }: Program, wanted: RoomSizes, emit: () => Omit<DeviceCode, 'rooms'>): DeviceCode {
  const faults: [message: string, room: Room & { value: number }, first: number][] = [];
  forEachStatement(body, (statement) => {
    const { room, message = '' } = statement.kind === 'fail' ? statement.fault : {};
    if (room) faults.push([message, room, room.value]);
  });
  try {
    for (const [message, room] of faults) room.value = Math.max(room.value, wanted[message] ?? 0);
    const rooms: Record<string, number> = {};
    for (const [message, { value }] of faults) rooms[message] = Math.max(rooms[message] ?? 0, value);
    return { ...emit(), rooms };
  } finally {
    for (const [, room, first] of faults) room.value = first;
  }
}

/** Rejects with a `Refusal` if the function cannot be written in that language. */
export async function compileForDevice(
  language: Language,
  roots: Roots,
  stream: Stream,
  lenient: LenientPlaces = new Set(),
  rooms: RoomSizes = {},
): Promise<DeviceCode> {
  const target = TARGETS[language];
  const emit = await target.loadEmitter();
  const single = target.precision === 'f32' ? singlePrecision() : undefined;
  const program = cached(roots, language, lenient, (inputs) =>
    translate(inputs, { single, lenient, prefersVariables: true }),
  );
  return refusingDepth(() => withRooms(program, rooms, () => emit(program, stream)));
}
