import { composeCard, findPicture, pictureCandidates } from '../compose/card.ts';
import { composeText, editorsShare, type Wording } from '../compose/post-text.ts';
import { type Assignment, asEarlierPost, BUILT_IN, type Choice } from '../editor/editor.ts';
import { outletOf } from '../net/canonical.ts';
import { resolveMentions } from '../publish/mentions.ts';
import { newPostId } from '../publish/outbox.ts';
import { type LinkedPost, type Post, sparsePost } from '../store/posts.ts';
import { leadOf } from '../stories/similarity.ts';
import type { Cycle } from './context.ts';
import { noteSkips } from './cycle-log.ts';
import type { Fetched } from './fetch.ts';

/** Far more than any editor reads; it keeps a book-length page out of the cycle's log. */
const MAX_ARTICLE_CHARACTERS = 20_000;

/** Stored as the post's editor when the operator wrote its words. */
export const OPERATOR = 'operator';

export interface Draft extends LinkedPost {
  jpeg: Uint8Array | null;
}

type Words = Wording & { language: string; editor: string };

/** Write: the editor's words in the template, or else the operator's `own` words, with a link card and a picture. */
export async function writeDraft(
  cycle: Cycle,
  { topic, tone }: Pick<Choice, 'topic' | 'tone'>,
  fetched: Fetched,
  follows: Post | null,
  own?: Wording,
): Promise<Draft> {
  const { cycleLog, settings, account, clock, signal, log } = cycle;
  const { article, source } = fetched;
  const publisher = article.siteName ?? source.publisher;
  const { title, description, language } = article;
  const assignment: Assignment = {
    article: { title, description, language, publisher, text: article.text.slice(0, MAX_ARTICLE_CHARACTERS) },
    language: settings.language,
    topic,
    follows: follows && asEarlierPost(follows, clock()),
  };
  const words = own ? ownWords(own, settings.language) : await askEditor(cycle, assignment);
  // The outbox looks mentions up before it sends. A dry run never gets there, and should show a mistyped handle.
  if (cycle.dryRun && account) words.facets = (await resolveMentions(words, account.didOf, log)).facets;

  const picture = await findPicture(
    { imageUrls: pictureCandidates(article.images, source.image), headline: title, outlet: publisher, topic },
    { ...settings, http: cycle.http },
  );
  signal.throwIfAborted();
  noteSkips(cycleLog, 'write', picture.skipped);

  const id = await newPostId();
  const post = sparsePost({
    id,
    status: settings.approval ? 'awaiting' : 'queued',
    origin: 'cycle',
    createdAt: clock(),
    ...words,
    ...composeCard(article),
    lead: leadOf(article.text),
    publisher,
    outlet: outletOf(article.url),
    feedUrl: source.feedUrl || null,
    topic,
    tone,
    storyId: follows?.storyId ?? id,
    quotesId: follows?.id ?? null,
    runId: cycleLog.id,
  });
  cycleLog.funnel.written = 1;
  log.info({ stage: 'write', editor: words.editor, picture: picture.source }, `Written by ${words.editor}`);
  return { post, linkKeys: fetched.linkKeys, jpeg: picture.jpeg };
}

function ownWords({ text, facets, summary, tag }: Wording, language: string): Words {
  return { text, facets, summary, tag, language, editor: OPERATOR };
}

async function askEditor({ editor, cycleLog, settings, log }: Cycle, assignment: Assignment): Promise<Words> {
  const { article } = assignment;
  const credits = { headline: article.title, outlet: article.publisher };
  const { showsSummary, ...limits } = editorsShare(credits, settings);
  const headlineOnly = { summary: article.title, language: article.language ?? settings.language };
  if (!showsSummary && limits.maxTags === 0) {
    const copy = { ...headlineOnly, tag: null };
    return { ...copy, ...composeText({ ...copy, ...credits }, settings), editor: BUILT_IN };
  }

  const question = { ...assignment, ...limits };
  const answer = await editor.write(question);
  cycleLog.writing = { question, answer };
  for (const note of answer.notes) log.warn({ stage: 'write' }, note);
  const { summary, tag, language } = answer.value;
  return {
    ...(showsSummary ? { summary, language } : headlineOnly),
    tag: tag || null,
    ...composeText({ ...answer.value, ...credits }, settings),
    editor: answer.by,
  };
}
