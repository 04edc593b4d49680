import { ACCESS_KINDS, type Access } from '../../article/access.ts';
import { MAX_PAGE_BYTES } from '../../article/limits.ts';
import { type Page, readPage } from '../../article/page.ts';
import { createRobotsCheck } from '../../article/robots.ts';
import type { CycleLog } from '../../cycle/cycle-log.ts';
import type { HttpClient } from '../../net/client.ts';
import { FetchError } from '../../net/fetch-error.ts';
import { decodeText } from '../../text/decode.ts';
import { clip } from '../../text/length.ts';
import type { PaywallRow } from '../suites/paywall.ts';
import { type Card, type Question, questionId } from './question.ts';

const TEXT_GRAPHEMES_SHOWN = 600;

/** A cycle's log keeps no HTML, so each page is fetched again and labelled as it is now. */
export function pageQuestions({ pages }: CycleLog, http: HttpClient): Question[] {
  return pages.map(({ url }) => {
    const id = questionId('paywall', url);
    async function prepare() {
      const page = await fetchAgain(url, http);
      return typeof page === 'string' ? { unavailable: `${url}: ${page}` } : cardFor(id, page);
    }
    return { suite: 'paywall', id, prepare };
  });
}

/** The page, or why it cannot be had. */
async function fetchAgain(url: string, http: HttpClient): Promise<Page | string> {
  try {
    const objection = await createRobotsCheck(http)(new URL(url));
    if (objection) return objection;
    const response = await http.request(url, { maxBytes: MAX_PAGE_BYTES, headers: { accept: 'text/html,*/*;q=0.5' } });
    const { 'set-cookie': _, ...headers } = response.headers;
    const html = decodeText(response.body, { contentType: headers['content-type'], markup: 'html' });
    return { url, status: response.status, headers, html };
  } catch (error) {
    if (error instanceof FetchError) return error.message;
    throw error;
  }
}

async function cardFor(id: string, page: Page): Promise<Card> {
  const { title, text } = await readPage(page);
  const rows = (kind: Access): PaywallRow[] => [{ id, ...page, access: kind }];
  return {
    lines: [`${title}\n${page.url} (HTTP ${page.status})`, clip(text, TEXT_GRAPHEMES_SHOWN), '', 'Can anyone read it?'],
    answers: ACCESS_KINDS.map((kind) => ({ key: kind.charAt(0), meaning: kind, rows: rows(kind) })),
  };
}
