const SEPARATOR = /\s[-–—|:»>·]\s|:\s/;
const FEED_WORDS = /\s?\b(?:(?:rss|atom)(?: feed)?|feed)$/i;
const SECTION =
  /^(?:(?:all|top|latest|breaking|world|business|technology|science|health|home|front|news|page|stories|headlines|articles|content|and)\s?)*$/i;
const MAX_NAME_CHARACTERS = 60;

/**
 * The outlet's name within a feed's title: "The Courier" of "World news | The Courier". Failing that, its domain.
 * When the outlet is not the feed's own site, the title may be an aggregator's, so it must resemble the domain.
 */
export function publisherName(feedTitle: string, outlet: string, isElsewhere: boolean): string {
  const names = feedTitle
    .split(SEPARATOR)
    .map((part) => part.replace(FEED_WORDS, '').trim())
    .filter((name) => name.length <= MAX_NAME_CHARACTERS && !SECTION.test(name));
  const [label = ''] = outlet.split('.');
  const isLikeDomain = (name: string) => {
    const letters = name.toLowerCase().replace(/[^a-z\d]/g, '');
    if (isElsewhere) return [label, `the${label}`, `${label}news`].includes(letters);
    return letters.length > 1 && (letters.includes(label) || label.includes(letters));
  };
  return names.find(isLikeDomain) ?? (isElsewhere ? outlet : (names[0] ?? outlet));
}

/** Aggregators append the publisher to each headline. */
export function withoutPublisher(title: string, publisher: string): string {
  const suffix = [' - ', ' – ', ' | '].map((dash) => dash + publisher).find((ending) => title.endsWith(ending));
  return suffix ? title.slice(0, -suffix.length) : title;
}
