import { shippedList } from './file.ts';

/** Longer text, in characters, is a sentence and not a label. */
const MAX_LABEL_CHARACTERS = 70;
const MIN_DRAW_PHRASES = 2;
const MIN_RELEASE_PHRASES = 3;
/** A section about a name that the text does not keep using is about the site or the writer. */
const MIN_PARAGRAPHS_NAMING_COMPANY = 2;
/** As a label: at the start or end of a paragraph, or beside another tag. In a sentence it is being reported on. */
const ADVERT_TAG =
  /(?:^|(?<=[.!] |#\p{L}{1,40} ))#(?:ad|advert|sponsored|werbung|anzeige|sponsorisé|publi|publicidad|adv|reklam[ae]?)(?=$| #| [|–-])/iu;
/** The dateline of a service that companies pay to send out their releases. */
const PAID_WIRE =
  /[(/] ?(?:PR ?Newswire|Business Wire|Globe ?Newswire|Access ?(?:News)?wire|PRWeb|EINPresswire|Newsfile|CNW)[\w.-]{0,12} ?(?:\/|\) ?[-–—])/i;
const DATELINE_PARAGRAPHS = 4;
const ABOUT_HEADING =
  /^(?:About|Über|À propos d[e’']|Acerca de|Sobre|Informazioni su) ?(?!the |us$|uns$)(\S+)(?: \S+){0,3}(?<![.!?])$/u;

/** Whether a category, section or line of a page says that an advertiser paid for the article. */
export const isPaidLabel = labelMatcher('pages/paid-labels.txt');

/** Whether it is the bare word for an advertisement, which also heads the advertising slots of ordinary pages. */
export const isAdvertLabel = labelMatcher('pages/advert-labels.txt');

function labelMatcher(list: string): (text: string) => boolean {
  let labels: { whole: Set<string>; beginnings: string[] } | undefined;
  return (text) => {
    if (text.length > MAX_LABEL_CHARACTERS) return false;
    labels ??= readLabels(list);
    const words = plainWords(text);
    return labels.whole.has(words) || labels.beginnings.some((beginning) => words.startsWith(beginning));
  };
}

function plainWords(text: string): string {
  return text
    .normalize('NFKC')
    .toLowerCase()
    .replace(/[^\p{L}\p{N}]+/gu, ' ')
    .trim();
}

function readLabels(list: string): { whole: Set<string>; beginnings: string[] } {
  const entries = shippedList(list);
  return {
    whole: new Set(entries),
    beginnings: entries.filter((entry) => entry.endsWith('*')).map((entry) => entry.slice(0, -1)),
  };
}

/** The phrases of a prize draw's small print that an article has, if there are enough to show that it is one. */
export function drawSmallPrint(text: string): string[] | undefined {
  const found = phrasesIn(text, 'pages/draw-wording.txt');
  return found.length >= MIN_DRAW_PHRASES ? found : undefined;
}

function phrasesIn(text: string, list: string): string[] {
  const plain = text.normalize().toLowerCase().replaceAll('’', "'");
  return shippedList(list).filter((phrase) => plain.includes(phrase));
}

/** The words by which an article's own text declares that it was paid for, if it does. */
export function paidDisclosure(paragraphs: string[]): string | undefined {
  const tag = paragraphs.map((text) => text.match(ADVERT_TAG)?.[0]).find(Boolean);
  if (tag) return tag;
  const sentences = paragraphs
    .flatMap((text) => text.split(/(?<=[.!:]) /))
    .filter((sentence) => !/^["“„«‘']/.test(sentence))
    .map(plainWords);
  return shippedList('pages/disclosures.txt').find((words) => sentences.some((sentence) => sentence.startsWith(words)));
}

/** What shows that an article is a company's press release, if enough does. */
export function releaseMarks(paragraphs: string[]): string[] | undefined {
  const wire = paragraphs.slice(0, DATELINE_PARAGRAPHS).join('\n').match(PAID_WIRE)?.[0];
  if (wire) return [wire];
  const phrases = phrasesIn(paragraphs.join('\n'), 'pages/release-wording.txt');
  const about = paragraphs.find((text, at) => {
    const company = text.match(ABOUT_HEADING)?.[1]?.replace(/[,:]$/, '');
    return (
      company !== undefined &&
      /[\p{Lu}\d]/u.test(company) &&
      paragraphs.slice(0, at).filter((earlier) => earlier.includes(company)).length >= MIN_PARAGRAPHS_NAMING_COMPANY
    );
  });
  if (about && phrases.length > 0) return [about, ...phrases];
  return phrases.length >= MIN_RELEASE_PHRASES ? phrases : undefined;
}
