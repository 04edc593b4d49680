import type { Candidate, Choice, Selection } from '../editor.ts';
import { languageOf, shareIn, termsOf } from '../reading/language.ts';
import { classify } from './classify.ts';
import { type Headline, judgeHeadline, newsworthiness } from './rank.ts';

const MAX_CHOICES = 10;
/** The mix can only promote what it is offered, so the topics furthest below their share each keep a place. */
const WANTED_TOPICS_WITH_A_PLACE = 4;
/** Shares of a headline's words found in one recent post: below the first is chance, and the second is the same story. */
const CHANCE_RESEMBLANCE = 0.25;
const FULL_RESEMBLANCE = 0.65;
/** What is left of a repeat's weight. It stays in the list because the repeat check, not this guess, has the last word. */
const REPEAT_FACTOR = 0.1;
const WANTED_TOPIC_FACTOR = 1.25;
const MAJOR = { outletsWithImpact: 6, outlets: 12, maxAgeHours: 12 };

export function selectStories({ candidates, recent, wantedTopics }: Selection, topics: string[]): Choice[] {
  const language = languageOf(recent.map(({ title, lead }) => `${title} ${lead}`).join(' ')) ?? 'en';
  const posted = recent.map(({ title, lead }) => termsOf(`${title} ${lead}`, language));
  const ranked = candidates
    .map((story) => ({ story, headline: judgeHeadline(story.title) }))
    .filter(({ headline }) => headline.isNews)
    .map(({ story, headline }) => {
      const { topic, tone } = classify(story, topics);
      const novelty = noveltyOf(termsOf(story.title, language), posted);
      const isWanted = wantedTopics.includes(topic);
      const reason = explain(story, headline, novelty, isWanted ? topic : undefined);
      return {
        title: story.title,
        isSound: headline.weaknesses.length === 0 && novelty > REPEAT_FACTOR,
        weight: newsworthiness(story) * novelty * (isWanted ? WANTED_TOPIC_FACTOR : 1),
        choice: { id: story.id, topic, tone, major: novelty === 1 && isMajor(story, headline), reason },
      };
    })
    .sort((a, b) => b.weight - a.weight || compareText(a.title, b.title) || compareText(a.choice.id, b.choice.id));
  const reserved = wantedTopics
    .flatMap((topic) => ranked.find(({ choice, isSound }) => isSound && choice.topic === topic) ?? [])
    .slice(0, WANTED_TOPICS_WITH_A_PLACE);
  const kept = [...new Set([...reserved, ...ranked])].slice(0, MAX_CHOICES);
  return ranked.filter((entry) => kept.includes(entry)).map(({ choice }) => choice);
}

function noveltyOf(terms: Set<string>, posted: Set<string>[]): number {
  const resemblance = posted.reduce((most, post) => Math.max(most, shareIn(terms, post)), CHANCE_RESEMBLANCE);
  const closeness = Math.min(1, (resemblance - CHANCE_RESEMBLANCE) / (FULL_RESEMBLANCE - CHANCE_RESEMBLANCE));
  return 1 - closeness + closeness * REPEAT_FACTOR;
}

function isMajor({ outlets, ageHours }: Candidate, { weaknesses, hasWideImpact }: Headline): boolean {
  const needed = hasWideImpact ? MAJOR.outletsWithImpact : MAJOR.outlets;
  return weaknesses.length === 0 && outlets >= needed && ageHours <= MAJOR.maxAgeHours;
}

function explain(story: Candidate, headline: Headline, novelty: number, wantedTopic: string | undefined): string {
  const facts = [
    story.outlets > 1 ? `Reported by ${story.outlets} independent outlets` : 'Reported by one outlet',
    story.ageHours < 1 ? 'under an hour old' : `${Math.round(story.ageHours)} h old`,
    story.shares > 0 && `shared by ${story.shares} on Bluesky`,
    headline.reportsDevelopment && 'a concrete development',
    headline.hasWideImpact && 'of wide impact',
    wantedTopic && `adds to ${wantedTopic}, which is below its share`,
  ].filter(Boolean);
  const doubts = [
    ...headline.weaknesses.map((form) => `reads as ${form}`),
    ...(novelty < 1 ? ['resembles a recent post'] : []),
  ];
  return `${facts.join(', ')}${doubts.length > 0 ? `; but it ${doubts.join(' and ')}` : ''}.`;
}

function compareText(a: string, b: string): number {
  return Number(a > b) - Number(a < b);
}
