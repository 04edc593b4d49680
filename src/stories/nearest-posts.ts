import type { Signs } from '../learned/network.ts';
import { groupedBy } from '../runtime/grouped-by.ts';
import { remembering } from '../runtime/remembering.ts';
import { sumOf } from '../runtime/sum.ts';
import { createContext } from './context.ts';
import { developmentsOf, type News, type PastPost, type Report } from './news.ts';
import { noveltyOf } from './novelty.ts';
import {
  blendOf,
  type Comparable,
  type Coverage,
  coverageOf,
  figureGrowth,
  largestFigure,
  logHours,
  relationSigns,
} from './relation.ts';
import { blend, similarity, type Vector } from './similarity.ts';
import { createTermIndex } from './term-index.ts';
import type { Development, Tracked } from './tracking.ts';
import { countNewTurns } from './turns.ts';

export interface NearPost<P> {
  post: P;
  /** Of the two texts, each blended with its neighbours, less what a busy subject makes all its stories share. */
  likeness: number;
  /** Whether tracking has put the post and the report in one story. */
  isOnStory: boolean;
  /** The post as it is compared. */
  own(): Comparable;
  /** That, and the feed's text of the report that it links to: all that followers have seen. */
  seen(): Comparable[];
  /** What shows whether the post tells the report's development. Worked out on demand. */
  signs(): Signs;
}

/** What followers learnt from a post: its own text, and the reports of its development that were out by then. */
interface Told {
  own: Tracked;
  linked: Tracked | undefined;
  development: Development | undefined;
  reports: Tracked[];
  coverage: Coverage;
}

const NEAREST_POSTS = 15;
/** Two bare headlines have few words to share, so their likeness is raised by up to this share. */
const HEADLINES_BONUS = 0.9;
/** A report is set against this many of its story's latest. */
const STORY_REPORTS_COMPARED = 60;
/** How much the development's reports count together, when the report itself counts 1. */
const PEERS_WEIGHT = 0.5;
/** The posts at these ranks show how alike a busy subject's different stories are; part of that is discounted. */
const RUNNERS_UP = { from: 3, to: 10, discount: 0.5 };

/** Indexes the posts once, and gives a function from a report to the posts most like it, the likest first. */
export function createPostSearch<P extends PastPost>(news: News<Report, P>): (report: Tracked) => NearPost<P>[] {
  const { corpus, developments, posts } = news;
  const contextOf = createContext(corpus);
  const index = createTermIndex<P>(posts.length);
  for (const post of posts) index.add(post, corpus.read(post).vector);
  const toldBy = remembering(gather);

  const stories = groupedBy(developmentsOf(news), ({ storyId }) => storyId);
  const postsByStory = groupedBy(posts, (post) => developments.get(news.keyOf(post))?.storyId);
  const postsOn = (development: Development | undefined) =>
    (development && postsByStory.get(development.storyId)) ?? [];

  const latestOfStory = remembering((storyId: string) =>
    (stories.get(storyId) ?? [])
      .flatMap(({ reports }) => reports)
      .sort((one, other) => one.at - other.at)
      .slice(-STORY_REPORTS_COMPARED),
  );

  function storyAround(...either: (Development | undefined)[]): Tracked[] {
    return [...new Set(either.flatMap((development) => development?.storyId ?? []))].flatMap(latestOfStory);
  }

  function gather(post: P): Told {
    const key = news.keyOf(post);
    const development = developments.get(key);
    const linked = development?.reports.find((report) => report.key === key);
    const own = { ...news.read(post, linked?.at ?? post.createdAt), outlet: linked?.outlet ?? '', key };
    const others = development?.reports.filter((report) => report !== linked && report.at <= post.createdAt) ?? [];
    const reports = [...others, own].sort((one, other) => one.at - other.at);
    return { own, linked, development, reports, coverage: coverageOf(reports) };
  }

  function signsOf(report: Tracked, peers: Vector, post: P): Signs {
    const told = toldBy(post);
    const others = told.reports.filter((other) => other === told.own || other.key !== report.key);
    const coverage = others.length === told.reports.length ? told.coverage : coverageOf(others);
    const development = developments.get(report.key);
    const reports = development?.reports ?? [report];
    const later = reports.filter(({ at }) => at > post.createdAt);
    const { measures, words } = relationSigns(report, coverage);
    return {
      words,
      measures: Object.assign(measures, {
        postWording: similarity(report.reading.vector, told.own.reading.vector),
        postFigureGrowth: figureGrowth(largestFigure(report.reading), largestFigure(told.own.reading)),
        postFirstToll: told.own.judgement.toll === 0 ? Math.log1p(report.judgement.toll) : 0,
        postTollGrowth: Math.max(0, figureGrowth(report.judgement.toll, told.own.judgement.toll)),
        newInHeadline: Math.min(
          6,
          report.reading.title.filter(({ term }) => !told.own.reading.vector.terms.includes(term)).length,
        ),
        postNewTurns: Math.min(2, countNewTurns(report.reading, [told.own.reading])),
        hoursAfterPost: logHours(report.at - post.createdAt),
        hoursAfterItsReport: logHours(report.at - told.own.at),
        sameDevelopment: Number(development !== undefined && development === told.development),
        sameStory: Number(development !== undefined && development.storyId === told.development?.storyId),
        peersWording: similarity(peers, coverage.vector),
        ...noveltyOf(report, storyAround(development, told.development), post.createdAt),
        postsSince: Math.log1p(postsOn(told.development).filter(({ createdAt }) => createdAt > post.createdAt).length),
        postsOnStory: Math.log1p(postsOn(development).length),
        peers: Math.log(reports.length),
        peersAfterPost: Math.log1p(new Set(later.map(({ outlet }) => outlet)).size),
        peersStartAfterPost: logHours((reports[0]?.at ?? report.at) - post.createdAt),
      }),
    };
  }

  return (report) => {
    const own = developments.get(report.key)?.reports.filter(({ key }) => key !== report.key) ?? [];
    const peers = blendOf([...own, report]);
    const inContext = blend([
      { vector: contextOf(report.reading), weight: 1 },
      { vector: peers, weight: own.length > 0 ? PEERS_WEIGHT : 0 },
    ]);
    const matches = index
      .nearest(inContext, NEAREST_POSTS)
      .map(({ item: post }) => {
        const reading = corpus.read(post);
        const wording = similarity(report.reading.vector, reading.vector);
        return { post, inContext: Math.max(wording, similarity(inContext, contextOf(reading))) };
      })
      .sort((one, other) => other.inContext - one.inContext);
    const { from, to, discount } = RUNNERS_UP;
    const background = sumOf(matches.slice(from, to), (match) => match.inContext) / (to - from);

    const bonus = (post: P) =>
      report.reading.lead.length + corpus.read(post).lead.length === 0 ? HEADLINES_BONUS * corpus.trust : 0;

    const postsOnStory = postsOn(developments.get(report.key));
    return matches.map(({ post, inContext }, rank) => ({
      post,
      likeness: Math.max(0, inContext - discount * background) * (1 + bonus(post)),
      isOnStory: postsOnStory.includes(post),
      own: () => toldBy(post).own,
      seen: () => [toldBy(post).own, toldBy(post).linked ?? []].flat(),
      signs() {
        const signs = signsOf(report, peers, post);
        const rival = matches[rank === 0 ? 1 : 0]?.inContext ?? 0;
        Object.assign(signs.measures, { inContext, background, rival, trust: corpus.trust });
        return signs;
      },
    }));
  };
}
