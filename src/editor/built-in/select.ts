import { counted } from '../../text/phrasing.ts';
import type { Candidate, Choice, Selection } from '../editor.ts';
import { classify } from './classify.ts';

const MAX_CHOICES = 10;
/** The mix can only promote what it is offered, so the topics furthest below their share each keep a place. */
const WANTED_TOPICS_WITH_A_PLACE = 4;
/** Major news goes out whatever the mix, so it must be recent, and either likely to matter or reported everywhere. */
const MAJOR = { mustChance: 0.6, outlets: 6, outletsAlone: 12, maxAgeHours: 12 };

/** The candidates that the weights have no objection to, best first. */
export function selectCandidates({ candidates, wantedTopics }: Selection, topics: string[]): Choice[] {
  const ranked = bestRatedFirst(candidates)
    .filter(({ rating }) => rating.objection === null)
    .map((candidate) => {
      const { topic, tone } = classify(candidate, topics);
      const reason = explain(candidate, wantedTopics.includes(topic) ? topic : undefined);
      return { id: candidate.id, topic, tone, major: isMajor(candidate), reason };
    });
  const reserved = wantedTopics
    .flatMap((topic) => ranked.find((choice) => choice.topic === topic) ?? [])
    .slice(0, WANTED_TOPICS_WITH_A_PLACE);
  const kept = [...new Set([...reserved, ...ranked])].slice(0, MAX_CHOICES);
  return ranked.filter((choice) => kept.includes(choice));
}

/** Ties go by headline, so that the shuffle has no say. */
export function bestRatedFirst(candidates: Candidate[]): Candidate[] {
  return candidates.toSorted(
    (a, b) => b.rating.score - a.rating.score || Number(a.title > b.title) - Number(a.title < b.title),
  );
}

function isMajor({ rating, outlets, brokeHoursAgo }: Candidate): boolean {
  const needed = rating.mustChance >= MAJOR.mustChance ? MAJOR.outlets : MAJOR.outletsAlone;
  return outlets >= needed && brokeHoursAgo <= MAJOR.maxAgeHours;
}

function explain({ outlets, ageHours, shares, follows, rating }: Candidate, wantedTopic: string | undefined): string {
  const facts = [
    `Reported by ${counted(outlets, 'independent outlet')}`,
    ageHours < 1 ? 'under an hour old' : `${Math.round(ageHours)} h old`,
    shares > 0 && `shared by ${shares} on Bluesky`,
    follows && 'an update to an earlier post',
    `${Math.round(100 * rating.mustChance)}% likely to be among the day's biggest news`,
    wantedTopic && `adds to ${wantedTopic}, which is below its share`,
  ];
  return `${facts.filter(Boolean).join(', ')}.`;
}
