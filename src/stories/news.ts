import { shippedWeights, type Weights } from '../learned/weights.ts';
import { DAY_MS } from '../runtime/clock.ts';
import type { Placement } from '../store/placements.ts';
import { type Corpus, createCorpus } from './corpus.ts';
import { type Judge, shippedJudge } from './judge.ts';
import type { Comparable } from './relation.ts';
import type { JudgedText } from './report-signs.ts';
import type { NewsText } from './similarity.ts';
import { type Development, type Tracked, trackReports } from './tracking.ts';

/** Reports are followed for this long. Older news is known only by the posts that told it. */
export const TRACKING_MS: number = 2 * DAY_MS;

/** One outlet's piece, as a feed listed it. */
export interface Report extends JudgedText, Pick<Tracked, 'key' | 'outlet' | 'listedWith'> {
  datedAt: number;
}

export interface PastPost extends NewsText {
  id: string;
  createdAt: number;
}

/** A tracked text with its report. A post whose report no feed lists any more is tracked too, without `report`. */
export interface TrackedReport<R extends Report = Report> extends Tracked {
  report?: R;
}

/** All that is known of the news at one moment. */
export interface News<R extends Report = Report, P extends PastPost = PastPost> {
  corpus: Corpus;
  /** By the key of each of their reports. */
  developments: Map<string, Development<TrackedReport<R>>>;
  /** What followers have been told. */
  posts: P[];
  /** The key under which a post's own report is tracked. */
  keyOf(post: PastPost): string;
  /** Makes any text ready for comparing. */
  read(text: NewsText & Partial<JudgedText>, at: number): Comparable;
}

interface NewsInputs<R extends Report, P extends PastPost> {
  reports: R[];
  posts: P[];
  /** The id of the post that links to a report, by the report's key. */
  postIds?: Map<string, string>;
  /** Where earlier cycles placed the reports. Any other is placed now, so a lost store loses nothing. */
  placements?: Map<string, Placement>;
  now: number;
  /** Training gives these two in place of the shipped weights. */
  judge?: Judge;
  network?: Weights['track'];
}

/** Judges the reports, and sorts them into stories and developments. */
export function followNews<R extends Report, P extends PastPost>(inputs: NewsInputs<R, P>): News<R, P> {
  const { reports, posts, postIds = new Map<string, string>(), placements = new Map(), now } = inputs;
  const { judge = shippedJudge(), network = shippedWeights().track } = inputs;
  const corpus = createCorpus([...reports, ...posts]);
  const linkedKeys = new Map(reports.map(({ key }) => [postIds.get(key), key]));
  const keyOf = ({ id }: PastPost) => linkedKeys.get(id) ?? standInKey(id);

  function read(text: NewsText & Partial<JudgedText>, at: number): Comparable {
    return { reading: corpus.read(text), judgement: judge({ url: '', topic: null, ...text }), outlet: '', at };
  }

  const listed = reports.map((report): TrackedReport<R> => {
    const { key, outlet, listedWith, datedAt } = report;
    return { key, outlet, listedWith, at: datedAt, reading: corpus.read(report), judgement: judge(report), report };
  });
  const standIns = posts
    .filter(({ id, createdAt }) => !linkedKeys.has(id) && createdAt >= now - TRACKING_MS)
    .map((post) => ({ ...read(post, post.createdAt), key: keyOf(post) }));
  const developments = trackReports<TrackedReport<R>>([...listed, ...standIns], corpus.trust, placements, network);
  return { corpus, developments, posts, keyOf, read };
}

/** The key under which a post is tracked when no feed lists its report. */
export function standInKey(postId: string): string {
  return `post ${postId}`;
}

export function developmentsOf<R extends Report>({ developments }: News<R>): Development<TrackedReport<R>>[] {
  return [...new Set(developments.values())];
}

export function placementsOf({ developments }: News): Map<string, Placement> {
  return new Map([...developments].map(([key, { id, storyId }]) => [key, { storyId, developmentId: id }]));
}
