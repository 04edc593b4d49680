export const HEADLINE = 'Port Averly votes to rebuild its sea wall';

export const STORY = [
  'Port Averly council voted on Tuesday to rebuild the sea wall, two winters after a storm surge flooded 340 homes.',
  'The work will cost 48 million pounds and take three years, according to a report by the chief engineer, Maren Oske.',
  'The new wall will stand 1.4 metres higher than the present one, and will carry a footpath out to the lighthouse.',
  'Traders on the quay had asked for a lower design, but councillors rejected their plan by nine votes to four.',
];

export function paragraphs(texts: string[]) {
  return texts.map((text) => `<p>${text}</p>`).join('');
}

/** A fictional news page, as `readPage` takes it. */
export function newsPage({ head = '', body = paragraphs(STORY), after = '', title = HEADLINE } = {}) {
  return {
    url: 'https://www.courier.example/news/sea-wall',
    html: `<!doctype html><html><head><title>${title}</title>${head}</head><body>
      <nav><a href="/">Home</a> <a href="/subscribe">Subscribe</a></nav>
      <article><h1>${HEADLINE}</h1>${body}</article>${after}</body></html>`,
  };
}

export function linkedData(value: unknown) {
  return `<script type="application/ld+json">${typeof value === 'string' ? value : JSON.stringify(value)}</script>`;
}
