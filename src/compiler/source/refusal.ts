import type { Node } from 'acorn';
import { type HostFunction, type Source, showLine } from './parse.js';

/** A place in a user's function. */
export interface Site {
  source: Source;
  node: Node;
  /** The function or class whose text holds the node. With it, a message can give the file and line. */
  fn?: HostFunction;
}

/** Why a model cannot be compiled, or sent to workers as text. It is not an `Error`: stacks are slow to make. */
export class Refusal {
  /** Completes the sentence "The model was not compiled, because …". */
  readonly cause: string;
  readonly remedy: string;
  readonly site: Site | undefined;
  /** True if knowing more at compile time might help, as by unrolling a loop. */
  readonly needsKnowledge: boolean;

  constructor(cause: string, remedy: string, site?: Site, needsKnowledge = false) {
    this.cause = cause;
    this.remedy = remedy;
    this.site = site;
    this.needsKnowledge = needsKnowledge;
  }

  /** For `metadata.reason`. */
  summary(): string {
    return `${this.cause} (to fix this, ${this.remedy})`;
  }

  /** For an error message: the cause, the line of source and the remedy. */
  explain(): string {
    const line = this.site ? `\n\n${showLine(this.site.source, this.site.node)}\n\n` : ' ';
    return `${this.cause}.${line}To fix this, ${this.remedy}.`;
  }
}

export function unlistedName(name: string, site: Site | undefined, helper?: string): Refusal {
  if (/^cov_\w+$|^__cov/.test(name)) {
    return new Refusal(
      `a coverage tool added the counter \`${name}\` to it`,
      'exclude the model from coverage',
      site,
    );
  }
  if (/^__[a-z]\w*$/.test(name)) {
    const remedy = 'build the model for ES2022 or later, without `keepNames`';
    return new Refusal(`a build tool added its helper \`${name}\` to it`, remedy, site);
  }
  const list = `uses${helper ? ' =' : ':'} () => [${name}]`;
  const remedy = helper
    ? `list it, as in \`${helper}.${list}\``
    : `list it, as in \`${list}\`, or make it a parameter`;
  return new Refusal(`\`${name}\` is defined outside ${helper ? `\`${helper}\`` : 'it'}`, remedy, site);
}
