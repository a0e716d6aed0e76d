// Helps with the post form. Nothing here is waited for: the form can be sent at any moment.

import { completeTags, tagsIn } from './tag-completion.js';

const form = document.querySelector('#post');
const { uri, title, description, tags, entryid, magic_token } = form.elements;
const duplicate = form.querySelector('#duplicate');
const status = form.querySelector('#link-status');
const suggestions = form.querySelector('#suggestions');

/** What was filled in from a page, and so may be replaced when the link changes. */
const filled = new Map();
let lookedUp = uri.value.trim();

/** Undefined if there is no answer, or the link has changed since. */
async function ask(address, options) {
  const link = uri.value;
  const answer = await fetch(address, options)
    .then((response) => response.json())
    .catch(() => undefined);
  return uri.value === link ? answer : undefined;
}

const isOurs = (field) => field.value === '' || field.value === filled.get(field);

async function fillFromPage() {
  status.textContent = '';
  if (!form.dataset.details || !uri.value.trim() || ![title, description].some(isOurs)) return;
  status.textContent = status.dataset.reading;
  const body = new URLSearchParams({ uri: uri.value, magic_token: magic_token.value });
  const details = await ask(form.dataset.details, { method: 'POST', body });
  status.textContent = details?.problem ?? '';
  if (!details) return;
  for (const field of [title, description].filter(isOurs)) {
    field.value = details[field.name] ?? '';
    filled.set(field, field.value);
    // Selected, so that it does not run into what the user is about to type.
    if (field === document.activeElement) field.select();
  }
}

async function showAdvice() {
  const query = new URLSearchParams({ uri: uri.value, entryid: entryid.value });
  const advice = await ask(`${form.dataset.advice}?${query}`);
  if (!advice?.tags) return;
  duplicate.hidden = !advice.duplicate;
  duplicate.querySelector('span').textContent = advice.duplicate?.message ?? '';
  duplicate.querySelector('a').href = advice.duplicate?.url ?? '';
  suggest(advice.tags);
}

function suggest(names) {
  const buttons = names.map((textContent) =>
    Object.assign(document.createElement('button'), { type: 'button', dir: 'auto', textContent }),
  );
  suggestions.querySelector('span').replaceChildren(...buttons);
  hideUsedSuggestions();
}

function hideUsedSuggestions() {
  const present = tagsIn(tags.value);
  const buttons = [...suggestions.querySelectorAll('button')];
  for (const button of buttons) button.hidden = present.includes(button.textContent.toLowerCase());
  suggestions.hidden = buttons.every((button) => button.hidden);
}

function lookUpLink() {
  if (uri.value.trim() === lookedUp) return;
  lookedUp = uri.value.trim();
  showAdvice();
  fillFromPage();
}

// A link is looked up once it is pasted or left, since a half-typed one names some other host.
uri.addEventListener('change', lookUpLink);
uri.addEventListener('input', ({ inputType }) => {
  if (inputType === 'insertFromPaste') lookUpLink();
});
tags.addEventListener('input', hideUsedSuggestions);
suggestions.addEventListener('click', ({ target }) => {
  if (target.type !== 'button') return;
  tags.value = `${tags.value.trim()} ${target.textContent} `.trimStart();
  tags.focus();
  hideUsedSuggestions();
});

completeTags(tags, form.dataset.tags);
suggest([...suggestions.querySelectorAll('bdi')].map((name) => name.textContent));
// On a refused form, an empty field is one that the user left so.
if (!document.querySelector('#form-error')) fillFromPage();
