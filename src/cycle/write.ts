import { composeCard } from '../compose/card.ts';
import { findPicture, pictureCandidates } from '../compose/picture.ts';
import { composeText } from '../compose/post-text.ts';
import { type Assignment, asEarlierPost } from '../editor/editor.ts';
import { outletOf } from '../net/canonical.ts';
import { newPostId } from '../publish/outbox.ts';
import { type LinkedPost, type Post, sparsePost } from '../store/posts.ts';
import { leadOf } from '../stories/similarity.ts';
import type { Cycle } from './context.ts';
import type { Fetched } from './fetch.ts';
import { noteSkips } from './report.ts';
import type { Chosen } from './select.ts';

/** Far more than any editor reads; it keeps a book-length page out of the stored report. */
const MAX_ARTICLE_CHARACTERS = 20_000;

export interface Draft extends LinkedPost {
  jpeg: Uint8Array | null;
}

/** Write: the editor's words, fitted and given their facets, card and picture. */
export async function writeDraft(cycle: Cycle, chosen: Chosen, fetched: Fetched, follows: Post | null): Promise<Draft> {
  const { editor, report, settings, clock, signal, log } = cycle;
  const { article, source } = fetched;
  const publisher = article.siteName ?? source.publisher;
  const { title, description, language } = article;
  const question: Assignment = {
    article: { title, description, language, publisher, text: article.text.slice(0, MAX_ARTICLE_CHARACTERS) },
    language: settings.language,
    topic: chosen.topic,
    follows: follows && asEarlierPost(follows, clock()),
  };
  const answer = await editor.write(question);
  report.writing = { question, answer };
  for (const note of answer.notes) log.warn({ stage: 'write' }, note);

  const picture = await findPicture(
    {
      imageUrls: pictureCandidates(article.images, source.image),
      headline: title,
      outlet: publisher,
      topic: chosen.topic,
    },
    { http: cycle.http, headlineCards: settings.headlineCards },
  );
  signal.throwIfAborted();
  noteSkips(report, 'write', picture.skipped);

  const id = await newPostId();
  const post = sparsePost({
    id,
    status: settings.approval ? 'awaiting' : 'queued',
    origin: 'cycle',
    createdAt: clock(),
    ...answer.value,
    tag: answer.value.tag || null,
    ...composeText(answer.value),
    ...composeCard(article),
    lead: leadOf(article.text),
    publisher,
    outlet: outletOf(article.url),
    feedUrl: source.feedUrl,
    topic: chosen.topic,
    tone: chosen.tone,
    storyId: follows?.storyId ?? id,
    quotesId: follows?.id ?? null,
    editor: answer.by,
    runId: report.id,
  });
  report.funnel.written = 1;
  log.info({ stage: 'write', editor: answer.by, picture: picture.source }, `Written by ${answer.by}`);
  return { post, linkKeys: fetched.linkKeys, jpeg: picture.jpeg };
}
