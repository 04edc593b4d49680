import { expect, test } from 'vitest';
import { TREATY } from '../../support/news.ts';
import { articlePage } from '../../support/news-site.ts';
import { scored } from '../workshop.ts';

test('a wall of the wrong kind still counts end to end', async () => {
  const page = (id, access, rest) => ({
    id,
    access,
    url: 'https://post.example/a',
    html: articlePage(TREATY),
    ...rest,
  });

  const { stage, cases } = await scored('paywall', [
    page(1, 'free'),
    page(2, 'paywalled', { html: articlePage({ ...TREATY, free: false }) }),
    page(3, 'paywalled', { status: 403, html: 'Forbidden' }),
    page(4, 'paywalled'),
  ]);

  expect(cases.map(({ access }) => access)).toEqual(['free', 'paywalled', 'blocked', 'free']);
  expect(stage('paywalls')).toMatchObject({ precision: 1, recall: 1 / 3 });
  expect(stage('bot blocks')).toMatchObject({ precision: 0 });
  expect(stage('end to end')).toMatchObject({ precision: 1, recall: 2 / 3, exactKind: 1 / 2 });
});
