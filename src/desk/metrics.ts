import { Counter, collectDefaultMetrics, Gauge, Registry } from 'prom-client';
import { OUTCOMES } from '../cycle/cycle-log.ts';
import { SECOND_MS } from '../runtime/clock.ts';
import { sumOf } from '../runtime/sum.ts';
import { followerHistory } from '../store/engagement.ts';
import { feedHealth } from '../store/feeds.ts';
import { listRuns } from '../store/runs.ts';
import { spendSince } from '../store/spend.ts';
import { countPosts, lastPostedAt, lastSuccessAt } from '../store/statistics.ts';
import { POST_STATUSES } from '../store/tables.ts';
import type { Desk } from './context.ts';
import { checkHealth, isHealthy } from './health.ts';

const ALL_DAYS = '';

/** A name that ends in `_total` is a counter. With a `label`, there is a value for each of its values. */
type Metric = { name: string; help: string } & (
  | { value: number | undefined }
  | { label: string; values: Record<string, number> }
);

const processMetrics = new Registry();
collectDefaultMetrics({ register: processMetrics });

/** Cycles run in other processes, so each scrape reads the store afresh instead of counting along. */
export async function scrape(desk: Desk): Promise<Response> {
  const health = await checkHealth(desk);
  const { isRunning, failuresInARow, outcomes } = desk.supervisor.pulse();
  const metrics: Metric[] = [
    { name: 'healthy', help: '1 while /healthz answers 200.', value: Number(isHealthy(health)) },
    { name: 'paused', help: '1 while paused.', value: Number(health === 'paused') },
    { name: 'cycle_running', help: '1 while a cycle runs.', value: Number(isRunning) },
    { name: 'consecutive_failures', help: 'Cycles that have failed in a row.', value: failuresInARow },
    {
      name: 'cycles_total',
      help: 'Cycles since the start.',
      label: 'outcome',
      values: Object.fromEntries(OUTCOMES.map((outcome) => [outcome, outcomes.get(outcome) ?? 0])),
    },
    ...(health === 'store-unreachable' ? [] : [...(await activity(desk)), ...(await spending(desk))]),
  ];
  const registry = Registry.merge([processMetrics]);
  registry.setDefaultLabels({ bot: desk.settings.bot });
  for (const metric of metrics) register(registry, metric);
  return new Response(await registry.metrics(), { headers: { 'content-type': registry.contentType } });
}

function register(registry: Registry, metric: Metric): void {
  const Kind = metric.name.endsWith('_total') ? Counter : Gauge;
  const options = { name: `skydesk_${metric.name}`, help: metric.help, registers: [registry] };
  if ('label' in metric) {
    const labelled = new Kind({ ...options, labelNames: [metric.label] });
    for (const [name, value] of Object.entries(metric.values)) labelled.labels(name).inc(value);
  } else if (metric.value !== undefined) new Kind(options).inc(metric.value);
}

async function activity({ store }: Desk): Promise<Metric[]> {
  const [latest] = await listRuns(store, { limit: 1 });
  const feeds = await feedHealth(store);
  const failing = feeds.filter(({ failures }) => failures > 0).length;
  const posts: Record<string, number> = {};
  for (const status of POST_STATUSES) posts[status] = await countPosts(store, status);
  const followers = (await followerHistory(store, ALL_DAYS)).at(-1)?.followers;
  return [
    { name: 'posts', help: 'Posts in the store.', label: 'status', values: posts },
    { name: 'feeds', help: 'Feeds, as last read.', label: 'state', values: { ok: feeds.length - failing, failing } },
    { name: 'followers', help: 'Followers on Bluesky, as last read.', value: followers },
    { name: 'store_bytes', help: 'The size of the database.', value: await store.engine.sizeBytes() },
    {
      name: 'last_cycle_duration_seconds',
      help: 'How long the latest cycle took.',
      value: seconds(latest && Math.max(0, latest.finishedAt - latest.startedAt)),
    },
    {
      name: 'last_success_timestamp_seconds',
      help: 'When a cycle last ended without failing.',
      value: seconds(await lastSuccessAt(store)),
    },
    {
      name: 'last_post_timestamp_seconds',
      help: 'When the latest post went out.',
      value: seconds(await lastPostedAt(store)),
    },
  ];
}

async function spending({ store }: Desk): Promise<Metric[]> {
  const days = await spendSince(store, ALL_DAYS);
  const tokens = { input: sumOf(days, (day) => day.inputTokens), output: sumOf(days, (day) => day.outputTokens) };
  return [
    { name: 'model_calls_total', help: 'Requests to models.', value: sumOf(days, (day) => day.calls) },
    { name: 'model_tokens_total', help: 'Tokens billed.', label: 'direction', values: tokens },
    { name: 'model_cost_usd_total', help: 'Model cost at list prices.', value: sumOf(days, (day) => day.costUsd) },
  ];
}

function seconds(milliseconds: number | null | undefined): number | undefined {
  return typeof milliseconds === 'number' ? milliseconds / SECOND_MS : undefined;
}
