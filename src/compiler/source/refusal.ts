import type { Node } from 'acorn';
import { locate } from './location.js';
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

  /** For `metadata.reason`: the cause and then the remedy, without the last full stop. */
  summary(): string {
    const place = this.site && locate(this.site);
    return `${this.cause}${place ? ` (${place})` : ''}. To fix this, ${this.remedy}`;
  }

  /** For an error message: the cause, the line of source and the remedy. */
  explain(): string {
    const line = this.site ? `\n\n${showLine(this.site.source, this.site.node)}\n\n` : ' ';
    const place = this.site && locate(this.site);
    return `${this.cause}${place ? ` (${place})` : ''}.${line}To fix this, ${this.remedy}.`;
  }
}
