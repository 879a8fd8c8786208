// A job carries code, so nothing from Redis is decoded unless it was signed with the secret.
import { createHmac, timingSafeEqual } from 'node:crypto';
import { deserialize, serialize } from 'node:v8';
import version from 'virtual:version';
import type { Messages } from './messages.js';

const SIGNATURE_BYTES = 32;
/** Whoever reads Redis can try guesses against a signature. */
const SHORTEST_SECRET = 16;

export class Signer {
  /** Differs for each secret and version, so that a worker is never handed a task that it must refuse. */
  readonly queueName: string;
  readonly #secret: string;

  constructor(secret: unknown = process.env.ULAM_QUEUE_SECRET) {
    const advice = 'Make one with `openssl rand -hex 32`, and give the driver and every worker the same.';
    if (secret === undefined || secret === '')
      throw new TypeError(`The queue needs a secret in ULAM_QUEUE_SECRET. ${advice}`);
    // A secret that comes from a file often ends in a line break.
    if (typeof secret !== 'string' || secret.trim().length < SHORTEST_SECRET)
      throw new TypeError(
        `The queue's secret must be a string of at least ${SHORTEST_SECRET} characters. ${advice}`,
      );
    this.#secret = secret.trim();
    this.queueName = this.#sign('queue', '', new Uint8Array()).toString('hex', 0, 8);
  }

  /** The envelope opens only as this kind of message, under this name, in this version of ulam. */
  seal<Kind extends keyof Messages>(kind: Kind, name: string, message: Messages[Kind]): Buffer {
    const bytes = serialize(message);
    return Buffer.concat([this.#sign(kind, name, bytes), bytes]);
  }

  /** Undefined unless the signature holds. */
  open<Kind extends keyof Messages>(kind: Kind, name: string, envelope: Buffer): Messages[Kind] | undefined {
    if (envelope.length < SIGNATURE_BYTES) return undefined;
    const [signature, bytes] = [envelope.subarray(0, SIGNATURE_BYTES), envelope.subarray(SIGNATURE_BYTES)];
    return timingSafeEqual(signature, this.#sign(kind, name, bytes)) ? deserialize(bytes) : undefined;
  }

  #sign(kind: string, name: string, bytes: Uint8Array): Buffer {
    return createHmac('sha256', this.#secret)
      .update(JSON.stringify([kind, version, name]))
      .update(bytes)
      .digest();
  }
}
