// The editor for the user's own model.
import type { VNode } from 'preact';
import { Card, Notice } from '../controls/card.js';
import { Editor } from '../controls/editor.js';
import { Problem } from '../controls/field.js';
import { Outcome } from '../controls/outcome.js';
import { ChartsSection, ParametersSection } from '../frame/model-sections.js';
import { SimulationSection, StatisticsSection } from '../frame/sections.js';
import { linkedCode } from '../state/address.js';
import { sensitivityJob, sweepJob } from '../state/analysis-jobs.js';
import { EXAMPLE_MODEL, EXAMPLE_WITH_INPUTS } from '../state/example-model.js';
import { modelJob } from '../state/jobs.js';
import { texts } from '../state/settings.js';
import { Drivers, SweepCharts } from './model-analyses.js';
import { ModelResult } from './model-result.js';
import type { View } from './view.js';

function Source(): VNode {
  const code = texts.code.value;
  const example = (label: string, text: string): VNode => {
    const load = (): void => {
      const isExample = code === EXAMPLE_MODEL || code === EXAMPLE_WITH_INPUTS;
      if (isExample || confirm('Replace your code with the example?')) texts.code.value = text;
    };
    return (
      <button class="quiet small" disabled={code === text} onClick={load}>
        {label}
      </button>
    );
  };
  const actions = (
    <>
      {example('Restore example', EXAMPLE_MODEL)}
      {example('Example with inputs', EXAMPLE_WITH_INPUTS)}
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
  followers: [sweepJob, sensitivityJob],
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
      <div class="stack results">
        <SweepCharts />
        <Outcome job={modelJob} Result={ModelResult} hidesFailure />
      </div>
      <Drivers />
    </div>
  ),
};
