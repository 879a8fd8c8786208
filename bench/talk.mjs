import { once } from 'node:events';
import { createInterface } from 'node:readline';

/** For a child process that answers each line of JSON with another, and exits when its input ends. */
export function talkTo(child, name) {
  const replies = createInterface({ input: child.stdout })[Symbol.asyncIterator]();
  const closed = once(child, 'close');
  child.stderr.on('data', (text) => process.stderr.write(text));
  return {
    async ask(request) {
      child.stdin.write(`${JSON.stringify(request)}\n`);
      const { value: line } = await replies.next();
      if (line === undefined) throw new Error(`${name} failed on ${JSON.stringify(request)}.`);
      return JSON.parse(line);
    },
    end() {
      child.stdin.end();
      return closed;
    },
  };
}
