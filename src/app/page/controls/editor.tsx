// A plain text area, for the browser's own undo, selection and keyboards, over a coloured copy of its text.
import type { VNode } from 'preact';
import Prism from 'prismjs';
import { texts } from '../state/settings.js';
import { binding } from './field.js';

function keepIndent(event: KeyboardEvent): void {
  if (event.key !== 'Enter' || event.defaultPrevented || event.isComposing) return;
  const { value, selectionStart } = event.target as HTMLTextAreaElement;
  const line = value.slice(0, selectionStart).split('\n').at(-1)!;
  const indent = /^\s*/.exec(line)![0] + (/[{([]$/.test(line) ? '  ' : '');
  // Unlike setting the value, this can be undone.
  if (document.execCommand('insertText', false, `\n${indent}`)) event.preventDefault();
}

export function Editor({ problem }: { problem: string | undefined }): VNode {
  // Prism escapes the text. The newline gives an empty last line its height.
  const __html = Prism.highlight(`${texts.code.value}\n`, Prism.languages.javascript, 'javascript');
  return (
    <div class="editor">
      <pre aria-hidden="true" dangerouslySetInnerHTML={{ __html }} />
      <textarea
        aria-label="Model code"
        autocapitalize="off"
        autocomplete="off"
        spellcheck={false}
        onKeyDown={keepIndent}
        {...binding('code', problem)}
      />
    </div>
  );
}
