// Serves dist/ on loopback, and runs a suite in each browser that is installed, or that BROWSERS names.
import assert from "node:assert/strict";
import fs from "node:fs";
import http from "node:http";
import os from "node:os";
import path from "node:path";
import { after, afterEach, before, describe } from "node:test";
import { chromium, firefox } from "playwright-core";
import { PATIENCE_MS, Tab } from "./tab.js";

const TYPES = { ".html": "text/html", ".css": "text/css", ".js": "text/javascript", ".mjs": "text/javascript", ".wasm": "application/wasm" };
// A folder below the root, as on most static hosts.
const FOLDER = "/playground/";
const EMPTY_PAGE = "empty.html";
const OFFLINE = ["--disable-gpu", "--disable-quic", "--no-first-run", "--disable-background-networking", "--disable-component-update", "--disable-sync"];

const onPath = (...names) =>
  process.env.PATH.split(path.delimiter)
    .flatMap((folder) => names.map((name) => path.join(folder, name)))
    .find((file) => fs.existsSync(file));

// Playwright drives an ordinary Firefox over WebDriver BiDi. From 1.65 on it sends a command that Firefox 153 lacks.
const BROWSERS = {
  chromium: {
    executablePath: process.env.CHROMIUM ?? onPath("chromium", "chromium-browser", "google-chrome"),
    launch: (options) => chromium.launch({ ...options, args: OFFLINE }),
    context: (colorScheme) => ({ colorScheme, permissions: ["clipboard-read", "clipboard-write"] }),
  },
  firefox: {
    executablePath: process.env.FIREFOX ?? onPath("firefox-esr", "firefox"),
    launch(options, colorScheme) {
      const firefoxUserPrefs = { "layout.css.prefers-color-scheme.content-override": colorScheme === "dark" ? 0 : 1 };
      return firefox.launch({ ...options, channel: "moz-firefox", firefoxUserPrefs });
    },
    context: () => ({}),
  },
};

class Site {
  /** By a file's name, a function of the response and the file's bytes that answers in the server's place. */
  mishaps = new Map();
  /** Uncaught errors, and requests to anywhere else. */
  faults = [];
  #server = http.createServer((request, response) => this.#serve(request, response));
  #browser;
  #context;
  #plain;
  #downloadsPath;

  constructor(browserName) {
    this.browserName = browserName;
  }

  async start(colorScheme) {
    const { executablePath, launch, context } = BROWSERS[this.browserName];
    await new Promise((resolve) => this.#server.listen(0, "127.0.0.1", resolve));
    this.url = `http://127.0.0.1:${this.#server.address().port}${FOLDER}`;
    this.#downloadsPath = fs.mkdtempSync(path.join(os.tmpdir(), "playground-"));
    this.#browser = await launch({ executablePath, downloadsPath: this.#downloadsPath }, colorScheme);
    this.#context = await this.#browser.newContext(context(colorScheme));
  }

  async close() {
    await this.#browser?.close();
    this.#server.closeAllConnections();
    this.#server.close();
    fs.rmSync(this.#downloadsPath, { recursive: true, force: true });
  }

  /** Their texts. Playwright hears of no download that a script starts in Firefox. */
  downloads() {
    return fs.readdirSync(this.#downloadsPath).map((file) => fs.readFileSync(path.join(this.#downloadsPath, file), "utf8"));
  }

  /** Spares the seconds that Pyodide takes to start. */
  withholdChecker() {
    this.mishaps.set("worker.js", (response) => response.end(""));
  }

  /** The only tab of someone who has stored nothing. `prepare` gets its page before anything is loaded. */
  async visit(prepare) {
    // Firefox takes a second to make a tab, so a plain one is used again.
    const page = !prepare && this.#plain ? this.#plain : await this.#newPage();
    this.#plain = prepare ? null : page;
    for (const other of this.#context.pages()) if (other !== page) await other.close();
    await page.goto(this.url + EMPTY_PAGE);
    await page.evaluate(() => localStorage.clear());
    await prepare?.(page);
    return this.#load(page);
  }

  async anotherTab() {
    return this.#load(await this.#newPage());
  }

  async #newPage() {
    const page = await this.#context.newPage();
    const isOurs = (address) => address.startsWith("data:") || new URL(address).origin === new URL(this.url).origin;
    page.setDefaultTimeout(PATIENCE_MS);
    page.on("pageerror", (error) => this.faults.push(error.message));
    page.on("request", (request) => isOurs(request.url()) || this.faults.push(request.url()));
    return page;
  }

  async #load(page) {
    await page.goto(this.url);
    await page.locator(".cm-content").waitFor();
    return new Tab(page);
  }

  #serve(request, response) {
    const { pathname } = new URL(request.url, "http://127.0.0.1");
    if (pathname === FOLDER + EMPTY_PAGE) return response.writeHead(200, { "Content-Type": "text/html" }).end("<!doctype html>");
    const file = path.join("dist", pathname.slice(FOLDER.length) || "index.html");
    if (!pathname.startsWith(FOLDER) || !fs.existsSync(file)) return response.writeHead(404).end();
    response.setHeader("Content-Type", TYPES[path.extname(file)] ?? "application/octet-stream");
    const answer = this.mishaps.get(path.basename(file)) ?? ((_, bytes) => response.end(bytes));
    answer(response, fs.readFileSync(file));
  }
}

/** `declareTests` gets the Site. A browser that BROWSERS names must be installed. */
export function inEachBrowser(title, declareTests, colorScheme = "light") {
  const named = process.env.BROWSERS?.split(",");
  for (const name of named ?? Object.keys(BROWSERS)) {
    describe(`${title}, in ${name}`, { skip: !named && !BROWSERS[name].executablePath && "it is not installed" }, () => {
      const site = new Site(name);
      before(() => site.start(colorScheme));
      after(() => site.close());
      afterEach(() => assert.deepEqual(site.faults.splice(0), []));
      declareTests(site);
    });
  }
}
