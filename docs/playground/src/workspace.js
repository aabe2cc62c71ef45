// Which text is open, and where it is kept. build.js defines EXAMPLES.
//
// An example or a link's text becomes a draft when it is first edited. Each entry of the browser's history notes the
// draft or the example that it shows, so Back, Forward and a reload bring that one back.
import { Drafts } from "./drafts.js";
import { fromFragment, isShared, toFragment } from "./sharing.js";

export const examples = [...EXAMPLES, { name: "An empty text", text: "" }];

export class Workspace {
  drafts;
  #text = "";
  #linked = null; // the text of the latest link
  #onChange;

  /** `onChange` hears that the drafts, or whether they are saved, may have changed. */
  constructor(onChange) {
    this.#onChange = onChange;
    this.drafts = new Drafts(() => this.#noteInHistory(isShared(location.hash)));
  }

  /** The text that the current entry of the history stands for, if any. Throws if that is a damaged link. */
  async addressed() {
    if (isShared(location.hash)) return (this.#linked = await fromFragment(location.hash));
    const { draft, example } = history.state ?? {};
    return (this.drafts.find(draft) ?? examples.find(({ name }) => name === example))?.text;
  }

  get latest() {
    return (this.drafts.list()[0] ?? examples[0]).text;
  }

  /** The editor now holds this text. If it `isAnother`, nothing of the last one is left in it. */
  edited(text, isAnother) {
    this.#text = text;
    if (isAnother) this.drafts.turnTo(text);
    const isGiven = text === this.#linked || this.#example();
    if (this.drafts.currentId || !isGiven) this.drafts.save(text);
    this.#noteInHistory(text === this.#linked);
  }

  async link() {
    const text = this.#text;
    const link = new URL(await toFragment(text), location).href;
    if (text === this.#text) {
      this.#linked = text;
      history.replaceState(history.state, "", link);
    }
    return link;
  }

  #example() {
    return examples.find(({ text }) => text === this.#text)?.name;
  }

  #noteInHistory(keepsLink) {
    const state = { draft: this.drafts.currentId, example: this.#example() };
    const address = keepsLink ? location.href : location.href.split("#")[0];
    // Browsers limit how often it may be called.
    if (address !== location.href || JSON.stringify(state) !== JSON.stringify(history.state)) {
      history.replaceState(state, "", address);
    }
    this.#onChange();
  }
}
