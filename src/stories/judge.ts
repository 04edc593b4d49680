import { LRUCache } from 'lru-cache';
import { type Chances, predict } from '../learned/network.ts';
import { type Importance, KINDS, type Kind, shippedWeights, type Weights } from '../learned/weights.ts';
import { shippedList } from '../text/file.ts';
import { createReportReader, type JudgedText, sectionsOf, type Wording } from './report-signs.ts';
import type { NewsText } from './similarity.ts';

/** What one report's own words and address say about it: is it news, and how much does it matter? */
export interface Judgement extends Wording {
  kind: Chances<Kind>;
  importance: Chances<Importance>;
}

export type Judge = (report: JudgedText) => Judgement;

const LABEL_BREAK = /[:：|]\s?|\s[-–—]\s|[【】[\]]/;
/** A running page puts its subject before its label: "Brask quake latest: ...". */
const RUNNING_PAGE = /\S (?:latest|live|live updates|briefing)\s*$/;
/** What is left of a report's chance of being news when its publisher has labelled it as something else. */
const DOUBT_IN_LABEL = 0.02;
/** A backtest meets each report in many cycles. */
const REMEMBERED_REPORTS = 5000;

let shipped: Judge | undefined;
let labels: Map<string, Kind> | undefined;

export function shippedJudge(): Judge {
  shipped ??= createJudge(shippedWeights());
  return shipped;
}

/** Whether the learned vocabulary has most of a text's words. */
export function isEnglish(text: NewsText & Partial<JudgedText>): boolean {
  return shippedJudge()({ url: '', topic: null, ...text }).headlineWords.length > 0;
}

export function createJudge(weights: Pick<Weights, 'vocabulary' | 'kind' | 'importance'>): Judge {
  const read = createReportReader(weights.vocabulary);
  const remembered = new LRUCache<string, Judgement>({ max: REMEMBERED_REPORTS });

  function judge(report: JudgedText): Judgement {
    const { signs, ...wording } = read(report);
    const kind = predict(weights.kind, signs);
    const declared = declaredKind(report);
    if (declared) {
      for (const each of KINDS) kind[each] *= DOUBT_IN_LABEL;
      kind[declared] += 1 - DOUBT_IN_LABEL;
    }
    return { kind, importance: predict(weights.importance, signs), ...wording };
  }

  return (report) => {
    const key = [report.url, report.topic, report.title, report.lead].join('\n');
    const judgement = remembered.get(key) ?? judge(report);
    remembered.set(key, judgement);
    return judgement;
  };
}

function declaredKind({ title, url }: JudgedText): Kind | undefined {
  labels ??= new Map(
    shippedList('kind-labels.txt').flatMap((line) => {
      const [name, entries = ''] = line.split(':');
      const kind = KINDS.find((each) => each === name);
      return kind ? entries.split(',').map((entry): [string, Kind] => [entry.trim(), kind]) : [];
    }),
  );
  if (!/\p{L}/u.test(title)) return 'other';
  const parts = title.toLowerCase().split(LABEL_BREAK).filter(Boolean);
  const edges = parts.length > 1 ? [parts[0], parts.at(-1)] : [];
  if (parts.length > 1 && RUNNING_PAGE.test(parts[0] ?? '')) return 'live';
  return [...edges, ...sectionsOf(url)].map((part) => labels?.get(part?.trim() ?? '')).find(Boolean);
}
