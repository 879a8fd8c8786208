// The message for outer names whose values cannot be had.
import { hasNodeModules } from '../../support/runtime.js';
import { STANDARD_GLOBALS } from '../parcel/parcel.js';
import { builtInOf } from './built-ins.js';
import { listedNames, orNone } from './lists.js';
import { type Subject, engineValues, isModelCode, listFor, outerValues } from './outer-values.js';
import type { HostFunction } from './parse.js';
import { explore } from './reach.js';
import { Refusal, type Site } from './refusal.js';
import { HOST_GLOBAL, namesIn } from './scopes.js';

const TOOL_HELPER = /^__[a-z]\w*$/;

function inWords(names: string[]): string {
  const quoted = names.map((name) => `\`${name}\``);
  return quoted.length === 1
    ? `${quoted[0]} is`
    : `${quoted.slice(0, -1).join(', ')} and ${quoted.at(-1)} are`;
}

function missingIn(fn: HostFunction, subject: Subject): string[] {
  const values = orNone(() => outerValues(fn, subject));
  const isGlobal = (name: string): boolean => STANDARD_GLOBALS.includes(name) || HOST_GLOBAL.test(name);
  return namesIn(fn).filter((name) => !values.has(name) && !isGlobal(name) && !TOOL_HELPER.test(name));
}

/** A remedy that needs no `uses` list, as the end of a sentence. */
function otherWay(): string {
  if (!hasNodeModules()) return ', or build with `ulam/plugin`';
  return process.versions.deno ? ', or run Deno with `--allow-sys`' : '';
}

/** The cause and remedy for a name that adding to `uses` would not fix. */
function otherCause(fn: HostFunction, name: string, subject: Subject): [string, string] | undefined {
  if (/^cov_\w+$|^__cov/.test(name))
    return [`a coverage tool added the counter \`${name}\` to it`, 'exclude the model from coverage'];
  if (TOOL_HELPER.test(name)) {
    const remedy = 'build the model for ES2022 or later, without `keepNames`';
    return [`a build tool added its helper \`${name}\` to it`, remedy];
  }
  const beforehand = 'read what you need from it beforehand, into a constant or in `prepare`';
  if (builtInOf(fn)) return [`it calls \`${fn.name}\`, which is part of Node`, 'move that call to `prepare`'];
  if (HOST_GLOBAL.test(name)) return [`\`${name}\` is defined outside it, by the host`, beforehand];
  return name in globalThis && engineValues(fn, subject)
    ? [`\`${name}\` is defined outside it, by the host`, beforehand]
    : undefined;
}

function refusalFor(fn: HostFunction, name: string, subject: Subject): Refusal {
  const other = otherCause(fn, name, subject);
  if (other) return new Refusal(...other);
  const own = [...new Set([name, ...missingIn(fn, subject)])];
  const isOwn = isModelCode(fn, subject);
  if (isOwn && listFor(fn, subject) !== subject.uses) {
    const all = [...listedNames(listFor(fn, subject)), ...own].join(', ');
    const remedy = `give each class its own method, as in \`uses() { return [${all}]; }\``;
    return new Refusal(`${inWords(own)} not listed by the class that uses it`, remedy);
  }
  const listed = listedNames(subject.uses);
  const helper = fn.name || 'helper';
  const ownList = `\`${helper}.uses = () => [${[...listedNames(fn.uses), ...own].join(', ')}]\``;
  if (!isOwn && listed.includes(name)) {
    const cause = `\`${name}\` may mean something else in \`${helper}\` than in \`uses\``;
    return new Refusal(cause, `give that function its own list, as in ${ownList}${otherWay()}`);
  }
  const reached = [...explore(subject, {})].flatMap(({ code }) => (code ? missingIn(code, subject) : []));
  const all = [...new Set([...own, ...reached])];
  const list = `\`uses: () => [${[...new Set([...listed, ...all])].join(', ')}]\``;
  const outside = isOwn || all.length > own.length ? 'it' : `\`${helper}\``;
  const elsewhere = isOwn ? '' : `, or in the helper's own file ${ownList}`;
  const remedy = `list ${all.length > 1 ? 'them' : 'it'}, as in ${list}${elsewhere}${otherWay()}`;
  return new Refusal(`${inWords(all)} defined outside ${outside}`, remedy);
}

/** Why `fn` cannot use an outer name. The remedy has every missing name that can be seen, and ends with `more`. */
export function unlistedIn(
  fn: HostFunction,
  name: string,
  site: Site | undefined,
  subject: Subject,
  more = '',
): Refusal {
  const isUnknown =
    !(name in globalThis) && namesIn(fn).includes(name) && engineValues(fn, subject)?.has(name) === false;
  if (isUnknown)
    return new Refusal(`\`${name}\` is not defined`, 'declare it, or correct its spelling', site);
  const { cause, remedy } = refusalFor(fn, name, subject);
  return new Refusal(cause, remedy + more, site);
}
