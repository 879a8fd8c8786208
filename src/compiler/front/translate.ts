// Turns a model's function into a program, by evaluating all of it that the parameters fix.
import type { Node } from 'acorn';
import { type Layout, ONE_NUMBER } from '../../support/layout.js';
import type { Program } from '../ir/program.js';
import { prune } from '../ir/prune.js';
import { replaceScalarTables } from '../ir/scalar-tables.js';
import { type FunctionNode, parseFunction } from '../source/parse.js';
import { Refusal } from '../source/refusal.js';
import { Translation } from './calls.js';
import type { Setting, SinglePrecision } from './context.js';
import { WORK_LIMIT } from './flow.js';
import type { Inputs } from './inputs.js';
import { readMember } from './members.js';
import { storeOutputs } from './outputs.js';
import { MemoryPlan, NeedsMemory } from './pools.js';
import { RNG, UNDEFINED, known } from './values.js';

export interface TranslationOptions {
  single?: SinglePrecision;
  /** The places where an index outside the array acts as in JavaScript. */
  lenient?: ReadonlySet<Node>;
  /** True for a GPU, where memory is slow and variables are many. */
  prefersVariables?: boolean;
}

/** Bound the time of all the attempts of one strategy. */
const MAX_ATTEMPTS = 200;
const MAX_TOTAL_WORK = 5 * WORK_LIMIT;

function attempt(cx: Translation): Program {
  const { inputs, setting } = cx;
  const { fn } = setting.subject;
  // If every path fails, no layout is ever needed.
  let layout: Layout = ONE_NUMBER;
  const { statements } = cx.flow.path(() => {
    const [self, fixed, level, sampler] = inputs.once(inputs, 'roots', () => [
      inputs.value(({ roots }) => roots.subject.receiver),
      inputs.value(({ roots }) => roots.params),
      inputs.value(({ roots }) => roots.subject.level),
      inputs.value(({ roots }) => roots.subject.inputs),
    ]);
    const params = sampler.value
      ? cx.call(readMember(cx, sampler, known('draw')), sampler, [RNG, sampler, fixed])
      : fixed;
    const value = cx.call(known(fn), self.value ? self : UNDEFINED, [RNG, params, level]);
    const source = parseFunction(fn);
    if (source && !source.isLibrary) cx.site = { source, node: resultOf(source.node), fn };
    layout = storeOutputs(cx, value);
    return UNDEFINED;
  });
  return { body: statements, layout, isExact: cx.isExact };
}

/** Where a refusal of the outputs points: at a function's last `return`. */
function resultOf({ body }: FunctionNode): Node {
  return body.type === 'BlockStatement'
    ? (body.body.findLast(({ type }) => type === 'ReturnStatement') ?? body)
    : body;
}

/** Makes attempts until one learns nothing new about the objects in memory. */
function settle(setting: Setting): Program {
  const { plan, unrolls } = setting;
  for (let [attempts, work] = [0, 0]; ; attempts++) {
    plan.beginAttempt();
    const cx = new Translation(setting);
    let outcome: Program | Refusal;
    try {
      outcome = attempt(cx);
    } catch (thrown) {
      if (!(thrown instanceof Refusal)) throw thrown;
      outcome = thrown;
    }
    plan.mergePools();
    const isGranted = outcome instanceof NeedsMemory && !unrolls && plan.grant(outcome);
    if (!isGranted && !plan.hasChanged) {
      if (outcome instanceof Refusal) throw outcome;
      return { ...outcome, body: prune(replaceScalarTables(prune(outcome.body))) };
    }
    if (attempts >= MAX_ATTEMPTS || (work += cx.flow.work) > MAX_TOTAL_WORK)
      throw new Refusal(
        'it has too many kinds of object, or text that keeps growing',
        'use numbers for what it keeps',
      );
  }
}

/** Throws a `Refusal` if the function is outside the subset. All that it reads of the run goes through `inputs`. */
export function translate(inputs: Inputs, options: TranslationOptions = {}): Program {
  const { single, lenient = new Set<Node>(), prefersVariables = false } = options;
  const { subject } = inputs.now.roots;
  let refusal: Refusal | undefined;
  for (const unrolls of [prefersVariables, !prefersVariables]) {
    let usedMemory = false;
    // Both arms of a condition on parameters are compiled at first, so that a new number needs no new kernel.
    for (const specialises of [false, true]) {
      const plan = new MemoryPlan();
      try {
        return settle({ subject, inputs, plan, single, lenient, specialises, unrolls });
      } catch (thrown) {
        if (!(thrown instanceof Refusal)) throw thrown;
        usedMemory ||= plan.hasGranted;
        if (!unrolls) refusal = thrown;
      }
    }
    // Writing loops out can only help where objects had to move to memory.
    if (!unrolls && !usedMemory) break;
  }
  throw refusal;
}
