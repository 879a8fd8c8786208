// Reads a function's scopes through an in-process session of V8's inspector, which opens no port.
import { hasNodeModules, loadNodeModule } from '../../support/runtime.js';

/** What the engine knows of a function. */
export interface Inspection {
  /** The variables of each scope around it, from the innermost. The last is the global object. */
  scopes: object[];
  /** Where its parameters start, or its `class` keyword. Lines and columns count from 0. */
  location?: { scriptId: string; lineNumber: number; columnNumber: number };
}

interface Reply {
  result?: { objectId?: string };
  internalProperties?: { name: string; value: { objectId?: string; value?: unknown } }[];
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

interface DenoGlobal {
  permissions: { querySync(permission: object): { state: string } };
}

let engine: Engine | undefined;
let loading: Promise<void> | undefined;
let slots = 0;

async function findEngine(): Promise<Engine | undefined> {
  if (!hasNodeModules() || process.versions.bun) return undefined;
  const deno = Reflect.get(globalThis, 'Deno') as DenoGlobal | undefined;
  // A query never prompts.
  if (deno && deno.permissions.querySync({ name: 'sys', kind: 'inspector' }).state !== 'granted')
    return undefined;
  const { Session } = await loadNodeModule('node:inspector');
  const mainGlobal = deno ? globalThis : (await loadNodeModule('node:vm')).runInThisContext('globalThis');
  return { Session, mainGlobal, isSynchronous: !deno };
}

/** Says how the engine answers, if it does. Until this has settled, it answers nothing. */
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

/** The inspector can name only what a global reaches, so one holds the function for a moment. */
export function inspect(fn: object): Dialogue<Inspection> {
  return function* () {
    const { mainGlobal } = engine as Engine;
    // Another copy of the library may be asking too.
    while (`__ulam${slots}` in mainGlobal) slots++;
    const key = `__ulam${slots}`;
    const slot = { fn, scopes: [] as ArrayLike<{ object: object }> };
    if (!Reflect.defineProperty(mainGlobal, key, { value: slot, configurable: true })) return { scopes: [] };
    try {
      const { result } = yield ['Runtime.evaluate', { expression: `${key}.fn`, silent: true }];
      const { internalProperties = [] } = yield [
        'Runtime.getProperties',
        { objectId: result?.objectId, ownProperties: true },
      ];
      const internal = new Map(internalProperties.map(({ name, value }) => [name, value]));
      const objectId = internal.get('[[Scopes]]')?.objectId;
      const functionDeclaration = `function () { ${key}.scopes = this; }`;
      if (objectId) yield ['Runtime.callFunctionOn', { objectId, functionDeclaration, silent: true }];
      return {
        scopes: Array.from(slot.scopes, ({ object }) => object),
        location: internal.get('[[FunctionLocation]]')?.value as Inspection['location'],
      };
    } finally {
      Reflect.deleteProperty(mainGlobal, key);
    }
  };
}
