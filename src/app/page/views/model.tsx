// The editor for the user's own model.
import type { VNode } from 'preact';
import { Card, Notice } from '../controls/card.js';
import { Editor } from '../controls/editor.js';
import { Problem } from '../controls/field.js';
import { Outcome } from '../controls/outcome.js';
import { ChartsSection, ParametersSection } from '../frame/model-sections.js';
import { SimulationSection, StatisticsSection } from '../frame/sections.js';
import { linkedCode } from '../state/address.js';
import { EXAMPLE_MODEL } from '../state/example-model.js';
import { modelJob } from '../state/jobs.js';
import { texts } from '../state/settings.js';
import { ModelResult } from './model-result.js';
import type { View } from './view.js';

function Source(): VNode {
  const code = texts.code.value;
  const restore = (): void => {
    if (confirm('Replace your code with the example?')) texts.code.value = EXAMPLE_MODEL;
  };
  const actions = (
    <>
      <button class="quiet small" disabled={code === EXAMPLE_MODEL} onClick={restore}>
        Restore example
      </button>
      <button class="small" onClick={() => modelJob.run({ compare: true })}>
        Compare backends
      </button>
    </>
  );
  return (
    <>
      {code === linkedCode.value && modelJob.finished.value?.request.code !== code && (
        <Notice>This code came in the address. It runs only when you ask, so read it first.</Notice>
      )}
      <Card title="Your model" actions={actions}>
        <Editor problem={modelJob.failure} />
        <Problem id="code" text={modelJob.failure} />
      </Card>
    </>
  );
}

export const model: View = {
  name: 'model',
  title: 'Model',
  job: modelJob,
  Settings: () => (
    <>
      <ParametersSection />
      <ChartsSection />
      <SimulationSection />
      <StatisticsSection />
    </>
  ),
  Content: () => (
    <div class="workspace">
      <div class="stack">
        <Source />
      </div>
      <div class="stack">
        <Outcome job={modelJob} Result={ModelResult} hidesFailure />
      </div>
    </div>
  ),
};
