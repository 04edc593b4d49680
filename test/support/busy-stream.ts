import { seededRandom } from '../../src/runtime/random.ts';
import { accountChanged, deleted, didOf, posted, tidAt } from './jetstream.ts';

const WORDS = {
  en: 'the a of and to in is it that was for on you this with just today people really think about new good time never morning coffee council weather music football “quoted” it’s finally anyone reading 🙂',
  ja: '今日は とても 天気が いい ですね 電車 仕事 おはよう ございます ねこ 写真 ありがとう 新しい ゲーム 楽しい 🌸',
  pt: 'não que de hoje você muito bom dia gente coração notícia amanhã também está futebol café 😂',
  de: 'und der die nicht heute schön für über Straße Wetter Bahn wieder Größe wirklich Nachrichten',
  es: 'que el la de hoy mañana también niño qué día gracias política noticias año ¿verdad?',
};
const LANGUAGES = ['en', 'en', 'en', 'en', 'en', 'en', 'ja', 'ja', 'pt', 'de', 'es'];
const SUBJECTS = ['climate', 'heat pump', 'telescope', 'night train', 'vaccine'];
const HASHTAGS = ['art', 'photography', 'books', 'science', 'music', 'birds', 'gamedev', 'news'];

/** Real posts come about this far apart. */
const GAP_US = 15_000;

/**
 * A made-up stretch of the network's posts that ends now: five languages, a fifth with links (half of them to articles
 * seen only once), two fifths replies, some pictures and quotes, and one event in twenty a deletion.
 */
export function* busyStream(count, seed = 1) {
  const random = seededRandom(seed);
  const below = (limit) => Math.floor(random() * limit);
  const pick = (values) => values[below(values.length)];
  const skewed = (limit) => Math.floor(limit ** random());
  const vocabulary = Object.fromEntries(Object.entries(WORDS).map(([language, words]) => [language, words.split(' ')]));
  const phrase = (language, words) =>
    Array.from({ length: words }, () => pick(vocabulary[language])).join(language === 'ja' ? '' : ' ');
  const cid = () => `bafyrei${tidAt(below(2 ** 50)).repeat(4)}`;
  const reference = () => ({
    cid: cid(),
    uri: `at://${didOf(below(2 ** 50))}/app.bsky.feed.post/${tidAt(below(2 ** 50))}`,
  });
  const blob = () => ({ $type: 'blob', ref: { $link: cid() }, mimeType: 'image/jpeg', size: below(1e6) });

  function address() {
    const article = random() < 0.5 ? skewed(2000) : 2000 + below(1e9);
    const tracking = random() < 0.25 ? `?utm_source=bluesky&utm_medium=social&utm_campaign=${below(50)}` : '';
    return `https://www.outlet${article % 400}.example/news/2026/council-approves-harbour-plan-${article}${tracking}`;
  }

  function attachment(language) {
    const roll = random();
    if (roll < 0.17) {
      const [uri, title, description] = [address(), phrase(language, 10), phrase(language, 22)];
      const external = { description, thumb: blob(), title, uri };
      return { embed: { $type: 'app.bsky.embed.external', external }, links: random() < 0.5 ? [uri] : [] };
    }
    if (roll < 0.21) return { links: [address()] };
    if (roll < 0.28) return { embed: { $type: 'app.bsky.embed.record', record: reference() } };
    if (roll > 0.42) return {};
    const image = () => ({
      alt: phrase(language, below(12)),
      aspectRatio: { height: 900, width: 1200 },
      image: blob(),
    });
    return { embed: { $type: 'app.bsky.embed.images', images: Array.from({ length: skewed(5) }, image) } };
  }

  const start = Date.now() * 1000 - count * GAP_US;
  const recent = [];
  for (let n = 0; n < count; n++) {
    const [at, roll, language] = [start + n * GAP_US, random(), pick(LANGUAGES)];
    const author = below(200_000) * 5_000_000_011;
    if (roll < 0.05 && recent.length > 0) yield deleted(pick(recent), at);
    else if (roll > 0.997) yield accountChanged(author, pick(['takendown', 'deactivated', undefined]), at);
    else {
      const post = posted(author, {
        at,
        langs: [language],
        text: phrase(language, 2 + skewed(50)) + (random() < 0.02 ? ` ${pick(SUBJECTS)}` : ''),
        hashtags: random() < 0.08 ? [pick(HASHTAGS), pick(HASHTAGS)] : [],
        ...(random() < 0.4 && { reply: { parent: reference(), root: reference() } }),
        ...attachment(language),
      });
      recent[Math.min(recent.length, below(5000))] = post;
      yield post;
    }
  }
}
