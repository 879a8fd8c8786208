// The licences of the packages that end up in the bundles.
import { readFileSync, readdirSync } from 'node:fs';
import { basename, join } from 'node:path';

const RULE = `\n${'-'.repeat(80)}\n\n`;
/** These ship without a licence file. Their parent project's covers them. */
const PARENTS = { '@assemblyscript/loader': 'node_modules/assemblyscript' };
/** These hold a copy of another package's code. */
const COPIES = { 'read-excel-file': 'saxen' };

function noticeOf(folder) {
  const { name, version, license } = JSON.parse(readFileSync(join(folder, 'package.json'), 'utf8'));
  const home = PARENTS[name] ?? folder;
  const file = readdirSync(home).find((entry) => /^licen[cs]e/i.test(entry));
  if (!file) throw new Error(`${name} has no licence file.`);
  return `${name} ${version} (${license})\n\n${readFileSync(join(home, file), 'utf8').trim()}\n`;
}

/** Adds to `notices` those of the packages that hold these files, and any `others`. */
export function withNotices(notices, files, ...others) {
  const folders = files.flatMap(
    (path) => /^[^\0]*node_modules[\\/](?:@[^\\/]+[\\/])?[^\\/]+/.exec(path) ?? [],
  );
  const copied = folders.flatMap((folder) => {
    const copy = COPIES[basename(folder)];
    return copy ? [join(folder, '..', copy)] : [];
  });
  const added = new Set([...new Set([...folders, ...copied])].sort().map(noticeOf).concat(others));
  return [notices, ...[...added].filter((notice) => !notices.includes(notice))].join(RULE);
}
