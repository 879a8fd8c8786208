import { useLayoutEffect, useState } from 'preact/hooks';
import { builtInEngine } from '../engine/engine.js';
import { type RequestOf, type ResultOf, type TaskName, messageOf } from '../engine/protocol.js';

interface Answered<Result> {
  result?: Result;
  problem?: string;
  /** False while the answer is still that of an earlier request. */
  isCurrent: boolean;
}

/** Runs a quick task in the worker whenever its request changes. Requests made meanwhile give way to the last. */
export function useTask<Name extends TaskName>(
  task: Name,
  request?: RequestOf<Name>,
): Answered<ResultOf<Name>> {
  const key = JSON.stringify(request);
  const [answer, setAnswer] = useState<{ key?: string; result?: ResultOf<Name>; problem?: string }>({});
  const isCurrent = answer.key === key;
  useLayoutEffect(() => {
    if (!request || isCurrent) return;
    builtInEngine.call(task, request).then(
      (result) => setAnswer({ key, result }),
      (error: unknown) => setAnswer({ key, problem: messageOf(error) }),
    );
  }, [answer, isCurrent, request === undefined]);
  return { ...answer, isCurrent };
}
