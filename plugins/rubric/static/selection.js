// Selects a page of entries at once, and completes the tags of a bulk action.

import { completeTags } from './tag-completion.js';

const button = document.querySelector('#select-page');
const input = document.querySelector('#itemset [name=itemset_action_input]');

if (button) {
  const boxes = [...document.querySelectorAll('.entry [form=itemset]')];
  button.hidden = false;
  button.addEventListener('click', () => {
    const checked = !boxes.every((box) => box.checked);
    for (const box of boxes) box.checked = checked;
  });
  if (input) completeTags(input, button.dataset.tags);
}
