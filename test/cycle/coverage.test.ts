import { describe, expect, test } from 'vitest';
import { linkKey } from '../../src/net/canonical.ts';
import { coveredLinks } from '../../src/store/conversation.ts';
import { ENGINES } from '../support/engines.ts';
import { TREATY, VACCINE } from '../support/news.ts';
import { newsroom } from '../support/newsroom.ts';
import { NOWHERE } from '../support/nowhere.ts';

describe.each(ENGINES)('on %s', (_engine, emptyAddress) => {
  test("every outlet's report of a posted story counts as covered, later ones too", async () => {
    const { databaseUrl = '' } = await emptyAddress();
    const env = {
      DATABASE_URL: databaseUrl,
      SKYDESK_JETSTREAM_URL: `ws://${NOWHERE}`,
    };
    const room = await newsroom({ outlets: [[TREATY, VACCINE], [TREATY.again], []], env });
    const keys = [TREATY.slug, TREATY.again.slug, 'copy'].map((slug, n) => linkKey(`${room.sites[n].url}/${slug}`));
    const covered = () => room.services(({ store }) => coveredLinks(store, 0));

    const { post } = await room.cycle();
    expect(await covered()).toEqual(new Set(keys.slice(0, 2)));
    room.sites[2].articles.push({ ...(post.title === TREATY.title ? TREATY : TREATY.again), slug: 'copy' });
    await room.cycle();
    expect([...(await covered())]).toEqual(expect.arrayContaining(keys));
  });
});
