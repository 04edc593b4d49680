// Each is dark enough to carry white text at a contrast of 4.5 to 1.
const COLOURS = new Map([
  ['world', '#1d4ed8'],
  ['politics', '#6d28d9'],
  ['business', '#0f766e'],
  ['technology', '#4338ca'],
  ['science', '#0369a1'],
  ['health', '#be123c'],
  ['environment', '#15803d'],
  ['culture', '#a21caf'],
  ['sport', '#c2410c'],
]);
const PALETTE = [...COLOURS.values()];
const NO_TOPIC = '#475569';

/** A topic's colour as #rrggbb. An operator's own topic gets one of the same palette, and always the same one. */
export function topicColour(topic: string): string {
  const name = topic.trim().toLowerCase();
  if (!name) return NO_TOPIC;
  const hash = Buffer.from(name).reduce((sum, byte) => (sum * 31 + byte) % 65_521, 0);
  return COLOURS.get(name) ?? PALETTE[hash % PALETTE.length] ?? NO_TOPIC;
}
