import { composeCard } from '../compose/card.ts';
import { findPicture } from '../compose/picture.ts';
import { composeText } from '../compose/post-text.ts';
import type { Assignment } from '../editor/editor.ts';
import { leadOf } from '../editor/repeat-check.ts';
import { outletOf } from '../net/canonical.ts';
import { newPostId } from '../publish/outbox.ts';
import { type LinkedPost, type Post, sparsePost } from '../store/posts.ts';
import { linkKeysOf } from './check.ts';
import type { Cycle } from './context.ts';
import type { Fetched } from './fetch.ts';
import { noteSkips } from './report.ts';
import { asEarlierPost, type ChosenStory } from './select.ts';

/** Far more than any editor reads; it keeps a book-length page out of the stored report. */
const MAX_ARTICLE_CHARACTERS = 20_000;

export interface Draft extends LinkedPost {
  jpeg: Uint8Array | null;
}

/** Write: the editor's words, fitted and given their facets, card and picture. */
export async function writeDraft(
  cycle: Cycle,
  chosen: ChosenStory,
  fetched: Fetched,
  follows: Post | null,
): Promise<Draft> {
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
      imageUrls: [article.image, source.image].filter((url) => url !== null),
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
  return { post, linkKeys: linkKeysOf(fetched), jpeg: picture.jpeg };
}
