import { topicOf } from '../editor/built-in/classify.ts';
import { newsworthiness } from '../editor/built-in/rank.ts';
import type { Candidate } from '../editor/editor.ts';
import { HOUR_MS } from '../runtime/clock.ts';
import { sumOf } from '../runtime/sum.ts';
import { type Lineup, repeatReason, type Story } from './lineup.ts';
import type { Skip } from './report.ts';

/** With the editor's token allowance, this keeps a selection's cost the same however many feeds there are. */
const SHORTLIST_PLACES = 30;
/** Kept for each of the topics that are furthest below their targets, whose stories may be few and small. */
const PLACES_PER_WANTED_TOPIC = 3;
const WANTED_TOPICS_WITH_PLACES = 3;
/** Where one prolific feed would fill the list, others get their turn first. */
const PLACES_PER_OUTLET = 8;
/** A story that was grouped with a posted link is more often a repeat than an update. */
const COVERED_WEIGHT = 0.5;

export interface Entry {
  story: Story;
  candidate: Omit<Candidate, 'id'>;
}

interface ShortlistRules {
  now: number;
  topics: string[];
  wantedTopics: string[];
  /** How many accounts have shared each link, by link key. */
  shares: Map<string, number>;
}

/** The most promising stories by cheap rules, leaving out those that tier 1 knows for repeats. */
export function shortlist(lineup: Lineup, rules: ShortlistRules): { entries: Entry[]; repeats: Omit<Skip, 'stage'>[] } {
  const ranked = lineup.stories
    .map((story) => ({ story, candidate: describe(story, rules) }))
    .map((entry) => ({
      ...entry,
      weight: newsworthiness(entry.candidate) * (entry.story.coveredBy ? COVERED_WEIGHT : 1),
    }))
    .sort((a, b) => b.weight - a.weight);
  const entries: Entry[] = [];
  const repeats: Omit<Skip, 'stage'>[] = [];
  const considered = new Set<Entry>();

  function fill(places: number, fits: (entry: Entry) => boolean): void {
    const limit = Math.min(SHORTLIST_PLACES, entries.length + places);
    for (const entry of ranked) {
      if (entries.length >= limit) return;
      if (considered.has(entry) || !fits(entry)) continue;
      considered.add(entry);
      const [first, ...others] = entry.story.reports;
      const {
        verdict,
        shortlist: [post],
      } = lineup.checkLocally(first, others);
      if (verdict !== 'duplicate' || !post) entries.push(entry);
      else {
        const reason = repeatReason(post, 'the same story');
        repeats.push(...entry.story.reports.map(({ url, title }) => ({ url, title, reason, postId: post.id })));
      }
    }
  }

  for (const topic of rules.wantedTopics.slice(0, WANTED_TOPICS_WITH_PLACES)) {
    fill(PLACES_PER_WANTED_TOPIC, ({ candidate }) => topicOf(candidate, rules.topics) === topic);
  }
  fill(SHORTLIST_PLACES, ({ story }) => story.outlets > 1 || placesOf(entries, story) < PLACES_PER_OUTLET);
  fill(SHORTLIST_PLACES, () => true);
  return { entries, repeats };
}

function placesOf(entries: Entry[], { reports: [{ outlet }] }: Story): number {
  return entries.filter(({ story }) => story.reports[0].outlet === outlet).length;
}

function describe({ reports, outlets }: Story, { now, shares }: ShortlistRules): Omit<Candidate, 'id'> {
  const [{ title, publisher }] = reports;
  const latest = reports.reduce((at, { datedAt }) => Math.max(at, datedAt), 0);
  return {
    title,
    publisher,
    outlets,
    summary: reports.find(({ summary }) => summary)?.summary ?? '',
    shares: sumOf(reports, ({ key }) => shares.get(key) ?? 0),
    ageHours: hoursBetween(latest, now),
    feedTopic: reports.find(({ topic }) => topic)?.topic ?? null,
  };
}

/** To one decimal place. */
export function hoursBetween(then: number, now: number): number {
  return Math.max(0, Math.round((10 * (now - then)) / HOUR_MS) / 10);
}
