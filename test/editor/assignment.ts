export const BARRIER = {
  title: 'Port Ellery approves flood barrier',
  description: '',
  publisher: 'Ellery Courier',
  language: 'en',
  text: [
    "Port Ellery's council voted on Tuesday to build a tidal barrier across the River Senn, ending ten years of argument over how to protect the old town from floods.",
    'It will cost £148 million and shield 11,870 homes, the National Flood Agency said. Engineers from Kenya and the Netherlands drew up the plan with the WHO.',
    'Mayor Hélène Farrant called it "the best insurance this town has ever bought". Work in Port Ellery starts in November 2031.',
  ].join('\n\n'),
};

export function assignment(article = {}, rest = {}) {
  return { article: { ...BARRIER, ...article }, language: 'en', topic: 'environment', follows: null, ...rest };
}
