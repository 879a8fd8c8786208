// A sample that tells whether its own worker holds more than `megabytes`, after a collection.
import { setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';

setFlagsFromString('--expose-gc');
const collect = runInNewContext('gc');

export default function holdsMore(_, { megabytes }) {
  // Buffers are freed a little after the collection that finds them.
  for (let i = 0; i < 2; i++) collect();
  const { heapUsed, arrayBuffers } = process.memoryUsage();
  return heapUsed + arrayBuffers > 1e6 * megabytes;
}
