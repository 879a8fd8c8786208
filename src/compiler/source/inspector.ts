// Reads what JavaScript hides, such as a function's scopes, through an in-process session of V8's inspector.
// It opens no port.
import { hasNodeModules, isAllowed, loadNodeModule } from '../../support/runtime.js';

interface RemoteProperty {
  name: string;
  value?: { objectId?: string; value?: unknown; unserializableValue?: string };
}

interface Reply {
  result?: { objectId?: string };
  internalProperties?: RemoteProperty[];
  privateProperties?: RemoteProperty[];
  scriptSource?: string;
}

interface Session {
  connect(): void;
  disconnect(): void;
  post(method: string, params: object | undefined, answer: (error: unknown, reply?: Reply) => void): void;
  on(event: string, listener: (message: { params: never }) => void): unknown;
}

/** Yields requests, and is given their replies. Node replies at once, and Deno later. */
export type Dialogue<T> = (session: Session) => Generator<[method: string, params?: object], T, Reply>;

interface Engine {
  Session: new () => Session;
  /** The inspector evaluates in the main context, which under Jest is not this one. */
  mainGlobal: object;
  isSynchronous: boolean;
}

let engine: Engine | undefined;
let loading: Promise<void> | undefined;

async function findEngine(): Promise<Engine | undefined> {
  if (!hasNodeModules() || process.versions.bun) return undefined;
  if (!isAllowed({ name: 'sys', kind: 'inspector' })) return undefined;
  const { deno } = process.versions;
  const { Session } = await loadNodeModule('node:inspector');
  const mainGlobal = deno ? globalThis : (await loadNodeModule('node:vm')).runInThisContext('globalThis');
  return { Session, mainGlobal, isSynchronous: !deno };
}

/** Loads the inspector, and says whether it replies synchronously. No request is answered until this has resolved. */
export async function loadInspector(): Promise<'at once' | 'later' | undefined> {
  await (loading ??= findEngine().then(
    (found) => void (engine = found),
    () => undefined,
  ));
  return engine && (engine.isSynchronous ? 'at once' : 'later');
}

function connect(): Session | undefined {
  try {
    const session = engine && new engine.Session();
    session?.connect();
    return session;
  } catch {
    // As under Node's permission model.
    return undefined;
  }
}

/** Undefined where the engine does not answer at once. */
export function askNow<T>(dialogue: Dialogue<T>): T | undefined {
  const session = engine?.isSynchronous ? connect() : undefined;
  if (!session) return undefined;
  try {
    const requests = dialogue(session);
    for (let step = requests.next(); ;) {
      if (step.done) return step.value;
      let reply: Reply = {};
      session.post(step.value[0], step.value[1], (_, answer) => (reply = answer ?? {}));
      step = requests.next(reply);
    }
  } finally {
    // This also lets go of every object that the session has seen.
    session.disconnect();
  }
}

export async function ask<T>(dialogue: Dialogue<T>): Promise<T | undefined> {
  const session = connect();
  if (!session) return undefined;
  try {
    const requests = dialogue(session);
    for (let step = requests.next(); ;) {
      if (step.done) return step.value;
      const [method, params] = step.value;
      step = requests.next(
        await new Promise<Reply>((resolve) =>
          session.post(method, params, (_, answer) => resolve(answer ?? {})),
        ),
      );
    }
  } finally {
    session.disconnect();
  }
}

/** Where the inspector puts the objects themselves, and not descriptions of them. */
interface Slot {
  target: object;
  taken: unknown[];
}

/** An object's hidden parts, by names such as `[[Scopes]]` and `#rate`. Only those that `wanted` matches are read. */
export function hiddenParts(target: object, wanted: RegExp): Dialogue<[name: string, value: unknown][]> {
  return function* () {
    const { mainGlobal } = engine as Engine;
    // The inspector can name only what a global reaches. Another run may be asking too.
    let key = '__ulam';
    while (key in mainGlobal) key += '_';
    const slot: Slot = { target, taken: [] };
    if (!Reflect.defineProperty(mainGlobal, key, { value: slot, configurable: true })) return [];
    try {
      const { result } = yield ['Runtime.evaluate', { expression: `${key}.target`, silent: true }];
      const objectId = result?.objectId;
      const reply = yield ['Runtime.getProperties', { objectId, ownProperties: true }];
      const parts = [...(reply.internalProperties ?? []), ...(reply.privateProperties ?? [])].filter(
        ({ name, value }) => value && wanted.test(name),
      );
      yield [
        'Runtime.callFunctionOn',
        {
          objectId,
          functionDeclaration: `function (...parts) { ${key}.taken = parts; }`,
          arguments: parts.map(({ value: { objectId, value, unserializableValue } = {} }) =>
            objectId ? { objectId } : unserializableValue ? { unserializableValue } : { value },
          ),
          silent: true,
        },
      ];
      return slot.taken.map((value, i) => [parts[i].name, value]);
    } finally {
      Reflect.deleteProperty(mainGlobal, key);
    }
  };
}
