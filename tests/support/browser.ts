import { existsSync, mkdirSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { AxeBuilder } from '@axe-core/playwright';
import { chromium } from 'playwright-core';
import { TEST_PASSWORD } from 'rubric-cms/testing';

function findChromium() {
  const folders = process.env.PATH.split(delimiter);
  const names = ['chromium', 'chromium-browser', 'google-chrome'];
  const found =
    process.env.CHROMIUM ??
    names.flatMap((name) => folders.map((folder) => join(folder, name))).find(existsSync);
  if (!found) throw new Error('Install Chromium, or set CHROMIUM to its path.');
  return found;
}

/**
 * Starts Chromium for the tests of one file. The function that it gives opens a page that can reach
 * only loopback, and whose console errors fail the test.
 */
export function pagesForEachTest() {
  let browser;
  const contexts = [];
  const errors = [];
  beforeAll(async () => {
    browser = await chromium.launch({
      executablePath: findChromium(),
      args: ['--disable-background-networking'],
    });
  });
  afterEach(async () => {
    await Promise.all(contexts.splice(0).map((context) => context.close()));
    expect(errors.splice(0)).toEqual([]);
  });
  afterAll(() => browser.close());

  return async (baseURL, options = {}) => {
    const context = await browser.newContext({
      baseURL,
      viewport: { width: 1280, height: 800 },
      ...options,
    });
    contexts.push(context);
    context.setDefaultTimeout(15_000);
    await context.route(
      (url) => url.hostname !== '127.0.0.1',
      (route) => {
        errors.push(`A request left the site: ${route.request().url()}`);
        return route.abort();
      },
    );
    context.on('weberror', (error) => errors.push(error.error().message));
    context.on('console', (message) => {
      const isRefusal =
        /status of 4\d\d/.test(message.text()) && message.location().url === message.page()?.url();
      if (message.type() === 'error' && !isRefusal) errors.push(message.text());
    });
    return context.newPage();
  };
}

export async function logIn(page, name, password = TEST_PASSWORD) {
  await page.goto('/login');
  await page.fill('[name=user]', name);
  await page.fill('[name=password]', password);
  await page.click('main button.primary');
}

/** WCAG 2.2 AA violations, and sideways scrolling. */
export async function accessibilityFaults(page) {
  const tags = ['wcag2a', 'wcag2aa', 'wcag21a', 'wcag21aa', 'wcag22aa'];
  // Otherwise axe opens a second tab for each page, in order to check frames from other origins.
  const axe = new AxeBuilder({ page }).setLegacyMode();
  const { violations } = await axe.withTags(tags).analyze();
  const faults = violations.map(
    ({ id, nodes }) => `${id}: ${nodes.map((node) => node.target).join(', ')}`,
  );
  const overflows = await page.evaluate('document.documentElement.scrollWidth > innerWidth');
  return overflows ? [...faults, 'The page is wider than the window.'] : faults;
}

/** Saves a picture if SCREENSHOTS names a folder. */
export async function screenshot(page, name) {
  const folder = process.env.SCREENSHOTS;
  if (!folder) return;
  mkdirSync(folder, { recursive: true });
  await page.screenshot({ path: join(folder, `${name.replace(/\W+/g, '-')}.png`), fullPage: true });
}
