import { HOUR_MS } from '../../src/runtime/clock.ts';

const STALE_SHARE = 0.15;

/** One outlet's own words on a subject. Most are from the last 20 hours, and the rest too old to post. */
export function reportOn(subject, outlet, writer) {
  const title = writer.headline(subject);
  const seed = writer.between(1, 2 ** 31);
  const ageHours = writer.random() < STALE_SHARE ? 30 + 70 * writer.random() : 0.5 + 20 * writer.random();
  return {
    seed,
    subject,
    title,
    summary: writer.paragraph(subject, 2),
    publisher: outlet.name,
    link: `${outlet.url}/news/${seed}/${title.toLowerCase().replace(/\W+/g, '-')}`,
    at: Date.now() - Math.round(ageHours * HOUR_MS),
  };
}

/** A subject for each of `count` reports, in order. Half of the stories have one report, a few as many as `most`. */
export function sharedSubjects(count, most, writer) {
  const subjects = [];
  while (subjects.length < count) {
    const reports = Math.min(most, Math.floor(1 / (1 - writer.random())));
    subjects.push(...Array(reports).fill(writer.subject()));
  }
  return subjects.slice(0, count);
}
