// Keeps an author from losing what they typed, and completes tags. The editor works without it.

import { completeTags } from '../rubric/tag-completion.js';

const form = document.querySelector('#editor');
const { file, tags } = form.elements;
let isUnsaved = 'unsaved' in form.dataset;

/** The server stops reading a request that is far too large, and then cannot give the text back. */
function checkFile() {
  const isTooLarge = file.files[0]?.size > Number(file.dataset.maxSize);
  if (isTooLarge) file.value = '';
  file.setCustomValidity(isTooLarge ? file.dataset.tooLarge : '');
  file.reportValidity();
}

file.addEventListener('change', checkFile);
file.addEventListener('blur', () => file.setCustomValidity(''));

form.addEventListener('input', () => {
  isUnsaved = true;
});
form.addEventListener('submit', ({ submitter }) => {
  // A preview opens another tab, and saves nothing.
  if (!submitter?.formTarget) isUnsaved = false;
});
addEventListener('beforeunload', (event) => {
  if (isUnsaved) event.preventDefault();
});

completeTags(tags, form.dataset.tags);
