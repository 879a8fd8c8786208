import { Session } from 'node:inspector';
import { vi } from 'vitest';

/** For one test, the inspector refuses as under Node's permission model. So only `uses` can give outer names. */
export function denyInspector({ onTestFinished }) {
  const connect = vi.spyOn(Session.prototype, 'connect').mockImplementation(() => {
    throw new Error('Access to this API has been restricted');
  });
  onTestFinished(() => connect.mockRestore());
}

/** The same for a whole process, as a CommonJS file. */
export const DENY_INSPECTOR = `require('node:inspector').Session.prototype.connect = () => { throw new Error('denied'); };`;
