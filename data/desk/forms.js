// Helps while the operator types. The server checks everything again, so the desk works without this.

/** A preview waits for this pause in the typing. */
const PREVIEW_DELAY_MS = 120;

const segmenter = new Intl.Segmenter();

// Counts a post's characters as Bluesky does.
for (const box of document.querySelectorAll('textarea[data-limit]')) {
  const limit = Number(box.dataset.limit);
  const editor = box.closest('[data-editor]');
  const output = editor.querySelector('output');

  function count() {
    const length = [...segmenter.segment(box.value.replace(/[^\S\n]+/g, ' ').trim())].length;
    const isOver = length > limit;
    output.value = `${length} / ${limit}${isOver ? `, ${length - limit} too many` : ''}`;
    output.classList.toggle('over', isOver);
    // A screen reader should speak up at the limit, not at every key.
    output.setAttribute('aria-live', isOver ? 'polite' : 'off');
    for (const button of editor.querySelectorAll('[data-needs-fit]')) button.disabled = isOver;
  }

  box.addEventListener('input', count);
  count();
}

// The server makes each preview, with the code that makes the post. The source is a box, or a group of fields.
for (const source of document.querySelectorAll('[data-preview]')) {
  const isBox = source.matches('textarea');
  const target = source.closest('[data-editor]').querySelector('.preview .text');
  const fields = isBox ? [source] : [...source.querySelectorAll('[name]')];
  let timer;
  let asking;

  async function update() {
    asking?.abort();
    asking = new AbortController();
    const body = new URLSearchParams(fields.map(({ name, value }) => [isBox ? 'text' : name, value]));
    body.set('csrf', source.closest('form').elements.csrf.value);
    try {
      const response = await fetch(source.dataset.preview, { method: 'POST', body, signal: asking.signal });
      if (!response.ok) throw new Error(response.statusText);
      target.innerHTML = await response.text();
    } catch (error) {
      if (error.name !== 'AbortError' && isBox) target.textContent = source.value;
    }
  }

  source.addEventListener('input', () => {
    clearTimeout(timer);
    timer = setTimeout(update, PREVIEW_DELAY_MS);
  });
  if (source.hasAttribute('aria-invalid')) update();
}

// Leaving a page by any way but the form that was typed in would lose the typing, so the browser asks first.
const typedIn = new Set(document.querySelectorAll('form[data-unsaved]'));
let submitted;
document.addEventListener('input', ({ target: { form } }) => form?.matches('[data-guard]') && typedIn.add(form));
addEventListener('beforeunload', (event) => {
  if ([...typedIn].some((form) => form !== submitted)) event.preventDefault();
  submitted = undefined;
});

// A button that reads a page takes some seconds, and says so.
document.addEventListener('submit', ({ target, submitter }) => {
  submitted = target;
  if (!submitter?.dataset.busy) return;
  const label = submitter.textContent;
  submitter.textContent = submitter.dataset.busy;
  addEventListener('pageshow', () => submitter.replaceChildren(label), { once: true });
});
