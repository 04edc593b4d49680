import fc from 'fast-check';

export const FAMILY = '👨‍👩‍👧‍👦';

const AWKWARD_PIECES = [
  ...[' ', ' ', '\n', '\r\n', '\u00a0', '\u3000', '\0', '\u0085', '\ud83d', '\ude00', '\u202e', '\u2066', '\u200f'],
  ...['\u200b', '\u200c', '\u200d', '\ufe0f', '\u20e2', '\u20e3', '\u0301', '\u0600', '\u{1f3fd}', '\u1100', '\u094d'],
  ...[
    FAMILY,
    FAMILY.repeat(70),
    '🇳🇴',
    '🇳',
    '£',
    'é',
    'नमस्ते',
    '日本語の文',
    `e${'\u0301'.repeat(1600)}`,
    'word '.repeat(30),
  ],
  ...['#', '＃', ' #tag', '@', ' @name.com', '@user@host.example', ' $TSLA', 'https://link.example/a', ' bare.com'],
  ...['.', ',', '-', '+', '_', '&', '1', 'a', 'xmpp:a@host.example'],
];

/** Any Unicode, well formed or not, rich in the things that break counting and detection. */
export const awkwardText = fc
  .array(fc.oneof(fc.constantFrom(...AWKWARD_PIECES), fc.string({ unit: 'binary' }), fc.string()), {
    maxLength: 40,
    size: 'max',
  })
  .map((pieces) => pieces.join(''));

export const awkwardTag = fc.oneof(
  fc.constantFrom('Économie', '日本', 'COVID-19', '𠮷'.repeat(32)),
  fc.string({ unit: 'binary', maxLength: 70, size: 'max' }),
  fc.array(fc.constantFrom(...AWKWARD_PIECES), { maxLength: 6 }).map((pieces) => pieces.join('')),
);

/** The platform's own segmentation of the whole text, to check ours against. */
export function segments(text) {
  return Array.from(new Intl.Segmenter().segment(text), ({ segment }) => segment);
}
