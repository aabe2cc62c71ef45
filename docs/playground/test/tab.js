// What a user does and sees in one tab.
import assert from "node:assert/strict";
import { setTimeout } from "node:timers/promises";

export const PATIENCE_MS = 90_000;
export const NAT = "nat : type.  z : nat.  s : nat -> nat.\n";

/** Until `look` gives what is `expected`, a value or a pattern. */
export async function eventually(look, expected) {
  for (const deadline = Date.now() + PATIENCE_MS; ; await setTimeout(50)) {
    try {
      return (expected instanceof RegExp ? assert.match : assert.deepEqual)(await look(), expected);
    } catch (error) {
      if (Date.now() > deadline) throw error;
    }
  }
}

export class Tab {
  constructor(page) {
    this.page = page;
  }

  /** As far as it is on the screen. */
  async text() {
    return (await this.page.locator(".cm-line").allTextContents()).join("\n");
  }

  results() {
    return this.page.locator("#results").innerText();
  }

  hasText(expected) {
    return eventually(() => this.text(), expected);
  }

  hasStatus(expected) {
    return eventually(() => this.page.locator("#status").textContent(), expected);
  }

  button(name) {
    return this.page.getByRole("button", { name, exact: true });
  }

  press(name) {
    return this.button(name).click();
  }

  /** In place of the whole text. */
  async type(source) {
    await this.page.locator(".cm-content").focus();
    await this.page.keyboard.press("ControlOrMeta+a");
    await this.#insert(source);
  }

  async append(source) {
    await this.page.locator(".cm-content").focus();
    await this.page.keyboard.press("ControlOrMeta+End");
    await this.#insert(source);
  }

  async check(source, status) {
    await this.type(source);
    await this.hasStatus(status);
    return this.results();
  }

  /** An example by its name, or a draft by its first line. */
  async open(title) {
    await this.press("Open");
    await this.page.locator(".choice", { hasText: title }).click();
  }

  /** Their first lines. */
  async drafts() {
    await this.press("Open");
    const titles = await this.page.locator("#drafts .title").allTextContents();
    await this.page.keyboard.press("Escape");
    return titles;
  }

  /** As one paste: Firefox would be sent a key for each character. */
  #insert(source) {
    return this.page.locator(".cm-content").evaluate((node, text) => {
      const clipboardData = new DataTransfer();
      clipboardData.setData("text/plain", text);
      const paste = new Event("paste", { bubbles: true, cancelable: true });
      node.dispatchEvent(Object.assign(paste, { clipboardData }));
    }, source);
  }
}
