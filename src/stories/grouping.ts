import type { Corpus } from './corpus.ts';
import { type NewsText, similarity, type Vector } from './similarity.ts';

const SAME_STORY = 0.35;

export function groupReports<R extends NewsText & { outlet: string }>(
  reports: R[],
  corpus: Corpus,
): { reports: R[]; outlets: number }[] {
  const groups: { vector: Vector; reports: R[] }[] = [];
  for (const report of reports) {
    const vector = corpus.vectorOf(report);
    const group = groups.find((other) => similarity(vector, other.vector) >= SAME_STORY);
    if (group) group.reports.push(report);
    else groups.push({ vector, reports: [report] });
  }
  return groups.map((group) => ({
    reports: group.reports,
    outlets: new Set(group.reports.map((report) => report.outlet)).size,
  }));
}
