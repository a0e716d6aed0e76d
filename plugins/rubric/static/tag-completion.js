// Completes the tag at the caret from the user's own tags, as an ARIA combobox.

const SHOWN = 8;
const PAUSE_MS = 80;
/** The tags before the caret, and the unfinished one, which may have an open quotation. */
const BEFORE_CARET = /^((?:"[^"]*"|[^"])*[\s,،，、])?("[^"]*|[^\s,،，、"]*)$/;

const fold = (text) => text.toLowerCase();

export function tagsIn(text) {
  return (text.match(/"[^"]*"|[^\s,،，、]+/g) ?? []).map(fold);
}

/** `source` is the address of the user's tags. */
export function completeTags(input, source) {
  const list = document.createElement('ul');
  list.id = `${input.name}-completions`;
  list.className = 'completions';
  list.role = 'listbox';
  list.ariaLabel = input.labels[0].firstChild.textContent.trim();
  input.closest('label').after(list);
  Object.assign(input, { role: 'combobox', ariaAutoComplete: 'list', autocomplete: 'off' });
  input.setAttribute('aria-controls', list.id);

  let timer;
  let active;

  function splitAtCaret() {
    const [, before = '', word = ''] =
      BEFORE_CARET.exec(input.value.slice(0, input.selectionStart)) ?? [];
    const after = input.value.slice(input.selectionStart).replace(/^[^\s,،，、]*\s*/, '');
    return { before, word: word.replace(/^"/, ''), after };
  }

  function activate(option) {
    active = option;
    for (const each of list.children) each.ariaSelected = String(each === option);
    input.setAttribute('aria-activedescendant', option?.id ?? '');
  }

  function show(tags) {
    list.replaceChildren(...tags.map((tag, index) => optionFor(tag, `${list.id}-${index}`)));
    if (document.dir !== 'rtl') list.style.left = `${input.offsetLeft}px`;
    list.hidden = tags.length === 0;
    input.ariaExpanded = String(!list.hidden);
    activate(undefined);
  }

  function accept(option) {
    const { before, after } = splitAtCaret();
    const start = `${before}${option.dataset.typed} `;
    input.value = start + after;
    input.setSelectionRange(start.length, start.length);
    input.dispatchEvent(new Event('input'));
    show([]);
  }

  async function update() {
    const { before, word, after } = splitAtCaret();
    const found = word === '' ? [] : await fetchTags(source, word);
    if (splitAtCaret().word !== word || document.activeElement !== input) return;
    const present = tagsIn(`${before} ${after}`);
    const startsRight = (tag) => Number(fold(tag.name).startsWith(fold(word)));
    const fresh = found.filter((tag) => !present.includes(fold(tag.typed)));
    show(fresh.sort((a, b) => startsRight(b) - startsRight(a)).slice(0, SHOWN));
  }

  /** Enter and Tab keep their usual meaning until an arrow key has chosen a tag. */
  function onKey(event) {
    if (list.hidden || event.isComposing) return;
    if (event.key === 'ArrowDown') activate(active?.nextElementSibling ?? list.firstElementChild);
    else if (event.key === 'ArrowUp')
      activate(active?.previousElementSibling ?? list.lastElementChild);
    else if (event.key === 'Escape') show([]);
    else if (active && ['Enter', 'Tab'].includes(event.key)) accept(active);
    else return;
    event.preventDefault();
  }

  show([]);
  input.addEventListener('keydown', onKey);
  input.addEventListener('blur', () => show([]));
  input.addEventListener('input', () => {
    activate(undefined);
    clearTimeout(timer);
    timer = setTimeout(update, PAUSE_MS);
  });
  list.addEventListener('mousedown', (event) => {
    event.preventDefault();
    const option = event.target.closest('li');
    if (option) accept(option);
  });
}

function optionFor({ name, typed, count }, id) {
  const option = Object.assign(document.createElement('li'), { id, role: 'option' });
  option.dataset.typed = typed;
  option.append(
    Object.assign(document.createElement('bdi'), { textContent: name }),
    Object.assign(document.createElement('span'), { textContent: count, className: 'quiet' }),
  );
  return option;
}

/** Without an answer there is nothing to offer, and typing goes on. */
async function fetchTags(source, containing) {
  try {
    const response = await fetch(
      `${source}?${new URLSearchParams({ format: 'json', containing })}`,
    );
    return (await response.json()).tags ?? [];
  } catch {
    return [];
  }
}
