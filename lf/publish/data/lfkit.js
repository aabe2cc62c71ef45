// Hover, search and the graph's highlights. The pages can be read without it. It never parses text as HTML.
"use strict";

const lfkit = (() => {
  const MOST_FOUND = 60;

  function element(tag, text, className = "") {
    return Object.assign(document.createElement(tag), { textContent: text, className });
  }

  const typings = JSON.parse(document.querySelector("script.typings").textContent);
  const tip = document.body.appendChild(Object.assign(element("div", ""), { hidden: true }));
  tip.setAttribute("role", "tooltip");

  function describe({ target }) {
    const word = target.closest("[data-t]");
    tip.hidden = !word;
    if (!word) return;
    tip.textContent = typings[word.dataset.t];
    tip.style.left = "0";
    const { left, top, bottom } = word.getBoundingClientRect();
    const fitsBelow = bottom + tip.offsetHeight + 8 < innerHeight;
    tip.style.left = `${Math.max(8, Math.min(left, document.documentElement.clientWidth - tip.offsetWidth - 8))}px`;
    tip.style.top = `${fitsBelow ? bottom + 4 : Math.max(0, top - tip.offsetHeight - 4)}px`;
  }

  function lightEdges({ target }) {
    const box = target.closest("[data-box]");
    for (const edge of document.querySelectorAll(".edge.lit")) edge.classList.remove("lit");
    if (!box) return;
    for (const edge of box.ownerSVGElement.querySelectorAll(`[data-ends~="${box.dataset.box}"]`)) edge.classList.add("lit");
  }

  for (const type of ["mouseover", "focusin"]) {
    document.addEventListener(type, describe);
    document.addEventListener(type, lightEdges);
  }
  for (const type of ["scroll", "hashchange"]) addEventListener(type, () => (tip.hidden = true), true);

  const form = document.querySelector("header form");
  const input = form.querySelector("input");
  const found = form.querySelector(".found");
  let names = null;

  /** Lower is better: the name itself, its start, a part of it, and last its declaration. */
  function rank([name, sort, , excerpt], query, words) {
    const lower = name.toLowerCase();
    if (name === query) return 0;
    if (lower.startsWith(query.toLowerCase())) return 1;
    if (words.every((word) => lower.includes(word))) return 2;
    const all = `${lower} ${sort} ${excerpt.toLowerCase()}`;
    return words.every((word) => all.includes(word)) ? 3 : -1;
  }

  function search() {
    const query = input.value.trim();
    found.hidden = !query || !names;
    if (found.hidden) return;
    const words = query.toLowerCase().split(/\s+/);
    const matches = names
      .map((entry) => [rank(entry, query, words), entry])
      .filter(([place]) => place >= 0)
      .sort(([a, first], [b, second]) => a - b || first[0].length - second[0].length);
    found.replaceChildren();
    for (const [, [name, sort, address, excerpt]] of matches.slice(0, MOST_FOUND)) {
      const link = found.appendChild(Object.assign(element("a", ""), { href: address }));
      link.append(element("code", name), element("span", sort, "label"), element("small", excerpt));
    }
    if (!matches.length) found.append(element("p", "Nothing matches.", "label"));
    if (matches.length > MOST_FOUND) found.append(element("p", `and ${matches.length - MOST_FOUND} more`, "label"));
  }

  // A page that is opened from disk cannot fetch, but it can run a script.
  const loadNames = () => document.head.append(Object.assign(element("script", ""), { src: "names.js" }));
  input.addEventListener("focus", loadNames, { once: true });
  input.addEventListener("focus", search);
  input.addEventListener("input", search);
  form.addEventListener("submit", (event) => {
    event.preventDefault();
    if (!found.hidden) found.querySelector("a")?.click();
  });
  form.addEventListener("keydown", (event) => {
    const stops = [input, ...found.querySelectorAll("a")];
    const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
    if (step) event.preventDefault();
    if (step) stops[stops.indexOf(document.activeElement) + step]?.focus();
  });
  document.addEventListener("click", ({ target }) => (found.hidden ||= target !== input));
  document.addEventListener("keydown", (event) => {
    if (event.key === "Escape") found.hidden = tip.hidden = true;
    if (event.key !== "/" || event.target === input) return;
    event.preventDefault();
    input.focus();
  });
  form.hidden = false;

  function unfoldTarget() {
    const target = document.getElementById(location.hash.slice(1));
    if (!target?.closest("details:not([open])")) return;
    target.closest("details").open = true;
    target.scrollIntoView();
  }
  addEventListener("hashchange", unfoldTarget);
  unfoldTarget();

  if (matchMedia("(min-width: 70rem)").matches) document.querySelector("aside details")?.setAttribute("open", "");

  return {
    setNames(entries) {
      names = entries;
      search();
    },
  };
})();
