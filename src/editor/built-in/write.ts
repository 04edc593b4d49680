import { clip, graphemeCount } from '../../text/length.ts';
import { type Assignment, BUILT_IN, type Copy, type Edited } from '../editor.ts';
import { allowedTags, fittingTags, lengthWith, limitsOf } from '../post-limits.ts';
import { baseLanguage } from '../reading/language.ts';
import { findMarkup } from '../reading/markup.ts';
import { withoutQuotations } from '../reading/sentences.ts';
import { readSource, type Source } from '../reading/source.ts';
import { hasSign } from '../reading/word-lists.ts';
import { extractSummary } from './summary.ts';
import { chooseTags } from './tag.ts';

/** Leaves room for a tag. */
const MAX_HEADLINE_GRAPHEMES = 260;
/** A writer who says "I" or "we" so early speaks for themselves throughout. */
const OWN_VOICE_SENTENCES = 2;
/** A longer name of a site is a slogan. */
const MAX_PUBLISHER_GRAPHEMES = 30;
const HEADLINE_LABEL = /^([^:|]{2,20}?) ?[:|] (?=\P{Ll})/u;

/** A post made of the article's own sentences, or of its headline when none of them tells the story. */
export function writeCopy(assignment: Assignment, defaultTag: string | undefined): Edited<Copy> {
  const source = readSource(assignment);
  const { room } = limitsOf(assignment);
  const tagsFor = (summary: string) => chooseTags(source, summary, assignment.topic, defaultTag);
  const longest = passageWithin(room, source, assignment);
  if (longest === undefined) {
    const notes = ['No sentence of the article stands alone, so the post is its headline.'];
    return { value: copyOf(postedHeadline(source, room), tagsFor(''), assignment, source), by: BUILT_IN, notes };
  }

  // If the passage leaves no room for the best tag, a shorter passage is used. If there is none, the tag is left out.
  const tags = tagsFor(longest);
  const roomBesideTag = room - lengthWith('', allowedTags(tags, assignment).slice(0, 1));
  const shorter = graphemeCount(longest) > roomBesideTag && passageWithin(roomBesideTag, source, assignment);
  const value = copyOf(shorter || longest, shorter ? tagsFor(shorter) : tags, assignment, source);
  return { value, by: BUILT_IN, notes: [] };
}

/** The last resort when a model's drafts fail: the headline. Of its tags, those that the model chose too come first. */
export function headlineCopy(assignment: Assignment, defaultTag?: string, modelTags: string[] = []): Copy {
  const source = readSource(assignment);
  const tags = chooseTags(source, '', assignment.topic, defaultTag);
  const agreed = modelTags.filter((tag) => tags.includes(tag));
  return copyOf(postedHeadline(source, limitsOf(assignment).room), [...agreed, ...tags], assignment, source);
}

/** A sentence of an opinion piece keeps the headline's "Opinion:", or it would read as the account's own claim. */
function passageWithin(room: number, source: Source, { follows }: Assignment): string | undefined {
  const label = source.headline.match(HEADLINE_LABEL)?.[1] ?? '';
  const prefix = hasSign('opinion', label, source.language) ? `${label}: ` : '';
  const passage = extractSummary(source, room - graphemeCount(prefix), follows);
  return passage && prefix + passage;
}

function copyOf(summary: string, tags: string[], assignment: Assignment, source: Source): Copy {
  return {
    summary,
    ...fittingTags(summary, allowedTags(tags, assignment), limitsOf(assignment).room),
    language: postLanguage(assignment, source),
  };
}

/** The language of the article's words, with the region that the page declares for it. */
function postLanguage({ article: { language: declared } }: Assignment, { language }: Source): string {
  return declared && baseLanguage(declared) === language ? declared : language;
}

/** The headline of a piece in the first person is quoted and credited, or it would read as the account's own words. */
function postedHeadline(source: Source, room: number): string {
  const plain = plainHeadline(source, room);
  const isPersonal = (text: string) =>
    hasSign('personal', withoutQuotations(text), source.language) && !hasSign('boilerplate', text, source.language);
  const [publisher = ''] = source.publisher.split(/ [|–—-] /);
  const canCredit =
    publisher !== '' && graphemeCount(publisher) <= MAX_PUBLISHER_GRAPHEMES && findMarkup(publisher).length === 0;
  const opening = canCredit
    ? [source.description, source.paragraphs.flat()].flatMap((part) => part.slice(0, OWN_VOICE_SENTENCES))
    : [];
  if (![plain, ...opening].some(isPersonal)) return plain;
  const quoted = `“${plain.replace(/["“„]([^"“”]*)["”“]/g, '‘$1’')}”`;
  const forms = canCredit ? [`${quoted} – ${publisher}`, quoted] : [quoted];
  return forms.find((form) => graphemeCount(form) <= room) ?? plain;
}

/** A page may have no headline, or one that was nothing but an instruction. */
function plainHeadline({ headline, description, paragraphs, publisher, language }: Source, room: number): string {
  // A label such as "BREAKING" or "WATCH" is not true of the post, and "Courier+" is a subscription's name.
  const unlabelled = headline.replace(HEADLINE_LABEL, (whole, label: string) =>
    label.endsWith('+') || hasSign('flag', label, language) ? '' : whole,
  );
  const fallback = description[0] || paragraphs[0]?.[0] || publisher;
  let text = clip(unlabelled || fallback, Math.min(room, MAX_HEADLINE_GRAPHEMES));
  for (const markup of findMarkup(text)) {
    if (markup.kind !== 'domain')
      text = text.replace(markup.text, () => (markup.kind === 'link' ? '' : markup.text.slice(1)));
  }
  return text.replace(/\s+/g, ' ').trim();
}
