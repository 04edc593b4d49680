// Counts a draft's characters as Bluesky does, while it is typed. The server checks again, so the desk works without this.

const segmenter = new Intl.Segmenter();

for (const box of document.querySelectorAll('textarea[data-limit]')) {
  const limit = Number(box.dataset.limit);
  const output = box.form.querySelector('output');

  function count() {
    const length = [...segmenter.segment(box.value.replace(/[^\S\n]+/g, ' ').trim())].length;
    const isOver = length > limit;
    output.value = `${length} / ${limit}${isOver ? `, ${length - limit} too many` : ''}`;
    output.classList.toggle('over', isOver);
    // A screen reader should speak up at the limit, not at every key.
    output.setAttribute('aria-live', isOver ? 'polite' : 'off');
    for (const button of box.form.querySelectorAll('[data-needs-fit]')) button.disabled = isOver;
  }

  box.addEventListener('input', count);
  count();
}
