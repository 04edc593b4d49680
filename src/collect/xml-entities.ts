import { FeedError, MAX_ENTITY_EXPANSION_CHARACTERS, refuseOverLimit } from './feed-limits.ts';

const DECLARATION = /<!ENTITY\s+([\w.-]+)\s+(?:"([^"]*)"|'([^']*)')\s*>/g;
const REFERENCE = /&([\w.-]+);/g;

/** Expands the entities that a document declares for itself. Those that name a file or an address are never read. */
export function expandEntities(xml: string): string {
  if (!xml.includes('<!ENTITY')) return xml;
  const rootAt = Math.max(0, xml.search(/<(?:\w+:)?(?:rss|feed|rdf)[\s>]/i));
  const declarations = [...xml.slice(0, rootAt).matchAll(DECLARATION)];
  const values = new Map(declarations.map(([, name, double, single]) => [name, double ?? single ?? '']));
  for (const [name, value] of values) {
    if ([...value.matchAll(REFERENCE)].some(([, inner]) => values.has(inner))) {
      throw new FeedError(`The feed's entity "${name}" expands to other entities, which is over the limit of 1 level.`);
    }
  }
  let expanded = 0;
  return xml.slice(rootAt).replace(REFERENCE, (reference, name) => {
    const value = values.get(name);
    expanded += value?.length ?? 0;
    refuseOverLimit(expanded, MAX_ENTITY_EXPANSION_CHARACTERS, 'characters of entity expansion');
    return value ?? reference;
  });
}
