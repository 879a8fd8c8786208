import { CodeJar } from 'codejar';
import type { VNode } from 'preact';
import { useLayoutEffect, useRef } from 'preact/hooks';
import Prism from 'prismjs';
import { texts } from '../state/settings.js';
import { describedBy } from './field.js';

function highlight(editor: HTMLElement): void {
  // Prism escapes the text.
  editor.innerHTML = Prism.highlight(editor.textContent ?? '', Prism.languages.javascript, 'javascript');
}

export function Editor({ problem }: { problem: string | undefined }): VNode {
  const host = useRef<HTMLDivElement>(null);
  useLayoutEffect(() => {
    const element = host.current!;
    // Tab must stay the way out of the editor, for those who use only a keyboard.
    const jar = CodeJar(element, highlight, { tab: '  ', catchTab: false, addClosing: false });
    const store = (): void => void (texts.code.value = jar.toString());
    jar.onUpdate(store);
    element.addEventListener('input', store);
    const unsubscribe = texts.code.subscribe(
      (code) => code !== jar.toString() && jar.updateCode(code, false),
    );
    return () => {
      unsubscribe();
      jar.destroy();
    };
  }, []);
  return (
    <div
      ref={host}
      class="editor"
      role="textbox"
      aria-multiline="true"
      aria-label="Model code"
      {...describedBy('code', problem)}
    />
  );
}
