import sharp from 'sharp';
import { expect, onTestFinished, test } from 'vitest';
import { findPicture, pictureCandidates } from '../../src/compose/card.ts';
import { createHttpClient } from '../../src/net/client.ts';
import { halves, noise } from '../support/images.ts';
import { listen } from '../support/listen.ts';

/** Serves `files`, all labelled as JPEG, and looks for a picture at `paths`. */
async function search(
  files,
  paths,
  { headlineCards = true, isAllowed = true, headline = 'Harbour strike ends', ...account } = {},
) {
  const site = await listen((request, response) => {
    response.writeHead(files[request.url] ? 200 : 404, { 'content-type': 'image/jpeg' }).end(files[request.url]);
  });
  const http = createHttpClient({ allowHosts: isAllowed ? [new URL(site.url).host] : [], timeoutMs: 20_000, env: {} });
  onTestFinished(() => Promise.all([http.close(), site.close()]));
  const story = { imageUrls: paths.map((path) => site.url + path), headline, outlet: 'Courier', topic: 'business' };
  const picture = await findPicture(story, { http, headlineCards, ...account });
  return {
    ...picture,
    reasons: picture.skipped.map(({ reason }) => reason),
    asked: site.requests.map(({ url }) => url),
  };
}

test('shrinks a 6 MB page image to well under the limit', async () => {
  const huge = await noise(2000, 1100).png().toBuffer();
  expect(huge.length).toBeGreaterThan(6_000_000);
  const { jpeg, source } = await search({ '/huge': huge }, ['/huge']);
  expect(source).toBe('article');
  expect(jpeg.length).toBeLessThanOrEqual(600_000);
  expect(await sharp(jpeg).metadata()).toMatchObject({ format: 'jpeg', width: 1200, height: 660 });
});

test("goes on to the feed's image, asks for each address once, and stops at the first that will do", async () => {
  const files = { '/page': '<html>Sign in</html>', '/feed': await halves(600, 400).jpeg().toBuffer() };
  expect(await search(files, ['/page', '/page', '/gone', '/feed', '/spare'])).toMatchObject({
    source: 'article',
    reasons: ['it is a web page, not an image', 'the server answered 404'],
    asked: ['/page', '/gone', '/feed'],
  });
});

test('refuses a download past the limit on bytes', async () => {
  const { source, reasons } = await search({ '/vast': Buffer.alloc(20_000_001) }, ['/vast']);
  expect(source).toBe('headline-card');
  expect(reasons).toEqual([expect.stringMatching(/larger|limit/)]);
});

test('does not ask a private host that is not allowed', async () => {
  const { asked, reasons } = await search({}, ['/photo'], { isAllowed: false });
  expect(asked).toEqual([]);
  expect(reasons).toEqual([expect.stringMatching(/loopback|private/)]);
});

test('tries five images at most', async () => {
  expect((await search({}, ['/1', '/2', '/3', '/4', '/5', '/6'])).asked).toHaveLength(5);
});

test("the feed's picture gets a turn however many the page has", () => {
  expect(pictureCandidates([...'abcdef'], 'feed')).toEqual([...'abcd', 'feed']);
  expect(pictureCandidates([...'ab'], null)).toEqual([...'ab']);
});

test('makes a headline card when there is no image', async () => {
  const { jpeg, source } = await search({}, []);
  expect(source).toBe('headline-card');
  expect((await sharp(jpeg).metadata()).height).toBe(630);
});

test.each([
  ['cards are off', { headlineCards: false }, []],
  ['the font lacks the script', { headline: '港' }, ['the card\'s font has no "港"']],
])('gives no picture when %s', async (_, options, reasons) => {
  expect(await search({}, [], options)).toMatchObject({ jpeg: null, source: 'none', reasons });
});

test.each([
  [{ language: 'en-GB' }, true],
  [{ language: 'de' }, false],
  [{ beat: 'News from Port Selwyn' }, false],
])('a headline card names its topic only for general news in English: %o', async (account, isNamed) => {
  const { jpeg } = await search({}, [], account);
  const label = await sharp(jpeg).extract({ left: 80, top: 60, width: 300, height: 40 }).greyscale().raw().toBuffer();
  expect(label.some((brightness) => brightness > 200)).toBe(isNamed);
});
