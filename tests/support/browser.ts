import { existsSync } from 'node:fs';
import { readFile } from 'node:fs/promises';
import { createRequire } from 'node:module';
import { delimiter, join } from 'node:path';
import { chromium } from 'playwright-core';
import { afterAll, describe, expect, onTestFinished } from 'vitest';

const executablePath = (process.env.PATH ?? '')
  .split(delimiter)
  .flatMap((folder) => ['chromium', 'chromium-browser', 'google-chrome'].map((name) => join(folder, name)))
  .find(existsSync);

const QUIET = [
  '--disable-background-networking',
  '--disable-component-update',
  '--no-proxy-server',
  // No name but the test server's resolves, so nothing leaves the machine.
  '--host-resolver-rules=MAP localhost 127.0.0.1, MAP *.localhost 127.0.0.1, MAP *.test 127.0.0.1, MAP * ~NOTFOUND, EXCLUDE 127.0.0.1',
];

const SIZES = { desktop: { width: 1280, height: 800 }, phone: { width: 390, height: 800 } };

let launched;

/** Like `describe`, but skipped without Chromium. Its tests share one browser. */
export function describeInBrowser(name, tests) {
  if (!executablePath) console.warn(`Skipping "${name}": there is no chromium on PATH.`);
  describe.skipIf(!executablePath)(name, () => {
    afterAll(async () => {
      await (await launched)?.close();
      launched = undefined;
    });
    tests();
  });
}

/** A Playwright page with cookies of its own. A console error or a policy violation fails the test when it ends. */
export async function openPage(baseURL, options = {}) {
  launched ??= chromium.launch({ executablePath, args: QUIET });
  const context = await (await launched).newContext({ baseURL, viewport: SIZES.desktop, ...options });
  context.setDefaultTimeout(20_000);
  const page = await context.newPage();
  const problems = [];
  page.on('pageerror', (error) => problems.push(error.message));
  page.on('dialog', (dialog) => problems.push(`A script opened a dialog: ${dialog.message()}`) && dialog.dismiss());
  const refusedPages = new Set();
  page.on('response', (response) => {
    if (response.request().isNavigationRequest() && response.status() < 500) refusedPages.add(response.url());
  });
  const logged = [];
  page.on('console', (message) => message.type() === 'error' && logged.push(message));
  onTestFinished(async () => {
    await context.close();
    // Chromium logs a page that comes with a 4xx status, as a refused form does, like a missing resource.
    const isRefusal = (message) => /status of 4\d\d/.test(message.text()) && refusedPages.has(message.location().url);
    const errors = logged.filter((message) => !isRefusal(message)).map((m) => `${m.location().url}: ${m.text()}`);
    expect([...problems, ...errors]).toEqual([]);
  });
  return page;
}

/** Fails on whatever axe finds serious or critical. */
export async function expectAccessible(page) {
  if (!(await page.evaluate('"axe" in window')))
    await page.evaluate(await readFile(createRequire(import.meta.url).resolve('axe-core/axe.min.js'), 'utf8'));
  const { violations } = await page.evaluate('axe.run({ resultTypes: ["violations"], preload: false })');
  const serious = violations.filter(({ impact }) => impact === 'serious' || impact === 'critical');
  expect(serious.flatMap(({ id, nodes }) => nodes.map(({ html }) => `${page.url()} ${id}: ${html}`))).toEqual([]);
}

/** With `SCREENSHOTS` set to a folder, saves the page there at phone and desktop width, light and dark. */
export async function screenshots(page, name) {
  if (!process.env.SCREENSHOTS) return;
  for (const [size, viewport] of Object.entries(SIZES).reverse()) {
    await page.setViewportSize(viewport);
    for (const colorScheme of ['dark', 'light']) {
      await page.emulateMedia({ colorScheme });
      const path = join(process.env.SCREENSHOTS, `${name}.${size}.${colorScheme}.png`);
      await page.screenshot({ path, fullPage: true, caret: 'initial' });
    }
  }
}

/** All that is asked of every page: it passes axe, and fits a phone without scrolling sideways. */
export async function inspect(page, name) {
  await page.waitForLoadState();
  await screenshots(page, name);
  await expectAccessible(page);
  await page.setViewportSize(SIZES.phone);
  expect(await page.evaluate('document.documentElement.scrollWidth'), name).toBeLessThanOrEqual(SIZES.phone.width);
  await page.setViewportSize(SIZES.desktop);
}

export async function signInAsStaff(page, name, password, next = '/') {
  await page.goto(`/login?next=${encodeURIComponent(next)}`);
  await page.getByLabel('Email or username').fill(name);
  await page.getByLabel('Password').fill(password);
  await page.getByRole('button', { name: 'Sign in' }).click();
  await page.waitForURL((url) => url.pathname !== '/login');
}
