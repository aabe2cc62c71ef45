// The texts that the user has edited, in the browser's storage. Each has a key of its own, so tabs share no entry
// but the draft that both have open. Whichever of them did not change that one moves its text to a new draft.

// An entry is the JSON of {version, text, edited}, under this prefix and a random id.
const PREFIX = "lfkit-playground/draft/";
const VERSION = 1;
const SINGLE_TEXT = "lfkit-playground"; // where the first playground kept its one text

/** A draft is {id, text, edited}, with the time in milliseconds. */
export class Drafts {
  #current = null; // as this tab last wrote or read it
  #unsaved = new Map(); // what the storage refused, for as long as the page lives
  #onChange;
  /** Why the last of those was refused. */
  refusal = null;

  constructor(onChange) {
    this.#onChange = onChange;
    this.#takeOverSingleText();
    for (const event of ["storage", "pageshow"]) addEventListener(event, () => this.#followOtherTabs());
  }

  get currentId() {
    return this.#current?.id;
  }

  get hasUnsaved() {
    return this.#unsaved.size > 0;
  }

  /** The newest first, and each text once. */
  list() {
    const stored = storedIds().filter((id) => !this.#unsaved.has(id));
    const all = [...stored.map(read).filter(Boolean), ...this.#unsaved.values()].sort((a, b) => b.edited - a.edited);
    const seen = new Set();
    return all.filter(({ text }) => !seen.has(text) && seen.add(text));
  }

  find(id) {
    return this.#unsaved.get(id) ?? read(id);
  }

  /** The editor has turned to another text. The draft that it leaves stays as it is. */
  turnTo(text) {
    this.#current = this.list().find((each) => each.text === text) ?? null;
  }

  save(text) {
    if (text === this.#current?.text) return;
    const id = this.#current && !this.#isOvertaken() ? this.#current.id : newId();
    if (text.trim()) this.#write((this.#current = { id, text, edited: Date.now() }));
  }

  remove({ text }) {
    for (const id of [...storedIds(), ...this.#unsaved.keys()]) {
      if (this.find(id)?.text !== text) continue;
      this.#unsaved.delete(id);
      attempt(() => localStorage.removeItem(PREFIX + id));
    }
    if (this.#current?.text === text) this.#current = null;
    for (const draft of [...this.#unsaved.values()]) this.#write(draft); // there may be room now
    this.#onChange();
  }

  restore(draft) {
    this.#write(draft);
  }

  #write(draft) {
    const { id, text, edited } = draft;
    try {
      localStorage.setItem(PREFIX + id, JSON.stringify({ version: VERSION, text, edited }));
      this.#unsaved.delete(id);
    } catch (error) {
      this.#unsaved.set(id, { ...draft, isUnsaved: true });
      this.refusal = error;
    }
  }

  #isOvertaken() {
    const found = this.find(this.#current.id);
    return Boolean(found) && found.text !== this.#current.text;
  }

  #followOtherTabs() {
    if (this.#current && this.#isOvertaken()) this.#write((this.#current = { ...this.#current, id: newId() }));
    this.#onChange();
  }

  #takeOverSingleText() {
    const text = attempt(() => localStorage.getItem(SINGLE_TEXT));
    if (!text) return;
    const draft = { id: newId(), text, edited: Date.now() };
    localStorage.removeItem(SINGLE_TEXT); // first, as there may be no room for both
    this.#write(draft);
    if (this.#unsaved.has(draft.id)) attempt(() => localStorage.setItem(SINGLE_TEXT, text));
  }
}

const newId = () => crypto.getRandomValues(new Uint32Array(2)).join("-");

/** The browser's settings may forbid storage, and an entry may be damaged. */
function attempt(access) {
  try {
    return access();
  } catch {
    return null;
  }
}

function storedIds() {
  const keys = attempt(() => Object.keys(localStorage)) ?? [];
  return keys.filter((key) => key.startsWith(PREFIX)).map((key) => key.slice(PREFIX.length));
}

function read(id) {
  const { version, text, edited } = attempt(() => JSON.parse(localStorage.getItem(PREFIX + id))) ?? {};
  return version === VERSION && typeof text === "string" ? { id, text, edited } : null;
}
