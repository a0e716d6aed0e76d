// A key works the control that names it in `data-shortcut`: the current entry's, or else the page's.

const OFF = 'rubric-shortcuts-off';
const TYPED_INTO = 'input:not([type=checkbox]), textarea, select, [contenteditable]';
const help = document.querySelector('#shortcuts');
const toggle = document.querySelector('#shortcuts-on');

const currentEntry = () =>
  document.activeElement.closest('.entry') ?? document.querySelector('.entry-page');

function move(step) {
  const entries = [...document.querySelectorAll('.entry')];
  const next = entries[entries.indexOf(currentEntry()) + step];
  next?.querySelector('[data-shortcut="o"]')?.focus();
}

function controlFor(key) {
  const selector = `[data-shortcut="${CSS.escape(key)}"]`;
  const ofPage = [...document.querySelectorAll(selector)].find((each) => !each.closest('.entry'));
  return currentEntry()?.querySelector(selector) ?? ofPage;
}

function work(control) {
  if (control.dataset.href) location.assign(control.dataset.href);
  else if (control.type === 'search') control.select();
  else control.click();
}

function actionFor(key) {
  if (key === '?') return () => help.showModal();
  if (!toggle.checked) return undefined;
  if (key === 'j' || key === 'k') return () => move(key === 'j' ? 1 : -1);
  const control = controlFor(key);
  return control && (() => work(control));
}

/** A key is no shortcut while it types, or where it would lead away from a form with something to lose. */
function isMeantOtherwise(event) {
  // On many keyboards `#` needs AltGr, which also counts as Ctrl and Alt.
  const hasModifier = event.ctrlKey || event.altKey || event.metaKey;
  if (hasModifier && !event.getModifierState('AltGraph')) return true;
  if (event.target.closest(TYPED_INTO)) return true;
  const isAtForm = event.target.closest('main form') || document.querySelector('main textarea');
  return event.key === 'n' && isAtForm;
}

function onKey(event) {
  const action = !help.open && !isMeantOtherwise(event) && actionFor(event.key);
  if (!action) return;
  event.preventDefault();
  action();
}

if (help) {
  toggle.checked = !localStorage.getItem(OFF);
  toggle.addEventListener('change', () => localStorage.setItem(OFF, toggle.checked ? '' : '1'));
  document.querySelector('#shortcuts-close').addEventListener('click', () => help.close());
  document.addEventListener('keydown', onKey);
}
