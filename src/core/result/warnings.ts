// What makes a run's statistics doubtful, as sentences for `metadata.warnings`.
import { describeDoubt } from '../../stats/describe-doubt.js';
import { type Contradiction, type Doubt, contradictionIn, doubtAbout } from '../../stats/doubts.js';
import { supportOf } from '../../stats/moments.js';
import { UNNAMED } from '../../support/layout.js';
import type { Steps } from '../../support/steps.js';
import { formatNumber } from '../../support/text.js';
import { copyData } from '../model/params.js';
import type { Plan } from '../plan/plan.js';
import type { Described } from './output-result.js';

/** For each kind of doubt, this many outputs get a sentence, and as many again are only named. */
const MAX_EACH = 3;
/** The relative rounding error of a mean that is computed in single precision. */
const F32_ROUNDING = 1e-5;

interface Finding {
  name: string;
  kind: Doubt['kind'];
  sentence: string;
}

export interface Circumstances {
  count: number;
  /** True if the kernel was single-precision. */
  isSingle: boolean;
  /** For each output, whether the compiler has shown that no draw can change it. */
  fixed: readonly boolean[];
}

/** A path's first element is where it starts, which is seldom left to chance. `varying` names outputs that vary. */
function isStart(name: string, varying: ReadonlySet<string>): boolean {
  return [...name.matchAll(/\[0\]/g)].some(({ index }) =>
    varying.has(`${name.slice(0, index)}[1]${name.slice(index + 3)}`),
  );
}

function describeContradiction(
  found: Contradiction,
  name: string,
  subject: string,
  plan: Plan,
  doubt: Doubt | undefined,
): string {
  const { model, params, settings, n } = plan;
  if (name === settings.control?.output)
    return `The control's samples have the mean ${formatNumber(found.mean)}, not ${formatNumber(found.exactMean)}. If that is wrong, so is the estimate.`;
  const isMissing = doubt && doubt.kind !== 'few samples';
  const missed = isMissing ? 'The samples have probably missed rare, large outcomes.' : undefined;
  const causes = [missed, model.biasAdvice?.(copyData(params))];
  const cause = causes.filter(Boolean).join(' ') || 'Check the model and its exactMean.';
  return `${describeDoubt(found, subject, n)} ${cause}`;
}

/** Many outputs, such as the steps of a path, often share a doubt. */
function condense(findings: Finding[]): string[] {
  return [...new Set(findings.map(({ kind }) => kind))].flatMap((kind) => {
    const alike = findings.filter((finding) => finding.kind === kind);
    if (alike.length <= MAX_EACH) return alike.map(({ sentence }) => sentence);
    const [first, ...rest] = alike;
    const isLong = rest.length > MAX_EACH + 1;
    const named = (isLong ? rest.slice(0, MAX_EACH) : rest).map(({ name }) => name);
    const others = isLong ? `${formatNumber(rest.length - MAX_EACH)} more outputs` : named.pop();
    return [`${first.sentence} The same doubt applies to ${named.join(', ')} and ${others}.`];
  });
}

/** Gives each output its `doubt`, and returns the run's warnings. */
export function* checkOutputs(
  outputs: Described<unknown>[],
  plan: Plan,
  { count, isSingle, fixed }: Circumstances,
): Steps<string[]> {
  const control = outputs.find(({ summary }) => summary.name === plan.settings.control?.output);
  const varying = new Set(outputs.flatMap(({ summary }) => (summary.std > 0 ? [summary.name] : [])));
  const findings: Finding[] = [];
  for (const [i, output] of outputs.entries()) {
    yield;
    const { name } = output.summary;
    const subject = name === UNNAMED && outputs.length === 1 ? 'the output' : name;
    let doubt = yield* doubtAbout(output.input, control?.input.data.moments);
    if (fixed[i] || (doubt?.kind === 'constant' && isStart(name, varying))) doubt = undefined;
    // A Greek has a mean, as has an output whose mean is known, so a median is no remedy for them.
    if (doubt?.kind === 'heavy tail' && (plan.blend || output.input.exactMean !== undefined))
      doubt = { kind: 'few outliers', support: supportOf(output.input.data.moments), growth: 10 };
    const contradiction = contradictionIn(output.input, isSingle ? F32_ROUNDING : undefined);
    const own: Finding[] = doubt
      ? [{ name, kind: doubt.kind, sentence: describeDoubt(doubt, subject, count) }]
      : [];
    if (contradiction)
      own.unshift({
        name,
        kind: contradiction.kind,
        sentence: describeContradiction(contradiction, name, subject, plan, doubt),
      });
    if (own.length > 0) output.doubt = own.map(({ sentence }) => sentence).join(' ');
    findings.push(...own);
  }
  return condense(findings);
}
