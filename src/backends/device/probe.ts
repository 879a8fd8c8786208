// A device must give known answers before it is trusted.
import { TARGETS } from '../../compiler/device/targets.js';
import { compileForDevice } from '../../compiler/device/compile.js';
import { type Language, encodeBatch, firstFailure, readColumns } from '../../compiler/device/kernel.js';
import { Rng } from '../../random/rng.js';
import type { Stream } from '../../random/scramble.js';
import { BackendUnavailableError } from '../../support/errors.js';
import type { Device, Session } from './device.js';
import { probeModel } from './probe-model.js';

const STREAM: Stream = { key: [0x243f6a88, 0x85a308d3] };
/** These cross a multiple of 2^32. */
const BATCH = { start: 0xfffffffe, count: 4, fuel: 1 << 22 };
const SINGLE_TOLERANCE = 1e-5;

/** Resolves to the probe's session, which is still open. */
export async function probe(device: Device, language: Language): Promise<Session> {
  const code = await compileForDevice(language, { subject: { fn: probeModel }, params: {} }, STREAM);
  const session = await device.open(code, 1);
  try {
    const { bytes } = await session.launch(0, encodeBatch(STREAM.key, BATCH), BATCH.count);
    const columns = readColumns(code, bytes, BATCH.count, [0, BATCH.count]);
    const rng = new Rng(STREAM);
    const refuse = (finding: string): never => {
      throw new BackendUnavailableError(`${device.name} failed the check of known answers: ${finding}.`);
    };
    if (firstFailure(bytes)) refuse('it did not finish');
    for (let row = 0; row < BATCH.count; row++) {
      rng.seek(BATCH.start + row);
      Object.entries(probeModel(rng)).forEach(([name, expected], column) => {
        const found = columns[column][row];
        const tolerance =
          TARGETS[language].precision === 'f32' && !Number.isInteger(expected) ? SINGLE_TOLERANCE : 0;
        if (!(Math.abs(found - expected) <= tolerance)) refuse(`${name} gave ${found}, not ${expected}`);
      });
    }
    return session;
  } catch (error) {
    await session.close();
    throw error;
  }
}
