import { EXPERIMENT_DESIGN } from '@/server/demo/catalogue';
import type { Client } from './client';
import { datesOf } from './data/apps';
import { peakMemory } from './memory';
import { medianTime } from './race';
import { count, duration, type Result } from './table';

const RUNS = 3;
const PARAMETERS = { experiment: `&kind=${EXPERIMENT_DESIGN.kind}`, goals: '', retention: '', lift: '' };

export async function* measureInsights(client: Client): AsyncGenerator<Result> {
  for (const [name, parameters] of Object.entries(PARAMETERS)) {
    const path = `/insights/${name}?${datesOf(client.app.range)}${parameters}`;
    const { value, megabytes } = await peakMemory(
      client.server,
      medianTime(() => client.json(path), RUNS),
    );
    yield {
      measure: `Insight: ${name}`,
      tessera: duration(value.ms),
      figure: `Within ${count(megabytes)} MB`,
    };
  }
}
