// A text in a link's fragment, which a browser sends to no server.

const PREFIX = "#text=";
// A short link can inflate to gigabytes.
const MOST_BYTES = 4 << 20;

export const isShared = (fragment) => fragment.startsWith(PREFIX);

export async function toFragment(text) {
  const packed = new Blob([text]).stream().pipeThrough(new CompressionStream("deflate"));
  const bytes = new Uint8Array(await new Response(packed).arrayBuffer());
  const base64 = btoa(Array.from(bytes, (byte) => String.fromCharCode(byte)).join(""));
  return PREFIX + base64.replaceAll("+", "-").replaceAll("/", "_").replaceAll("=", "");
}

/** Throws if the link is cut short, altered, or holds too much. */
export async function fromFragment(fragment) {
  const base64 = fragment.slice(PREFIX.length).replaceAll("-", "+").replaceAll("_", "/");
  const bytes = Uint8Array.from(atob(base64), (char) => char.charCodeAt(0));
  const chunks = [];
  let size = 0;
  const bounded = new WritableStream({
    write(chunk) {
      size += chunk.length;
      if (size > MOST_BYTES) throw new RangeError("too large");
      chunks.push(chunk);
    },
  });
  await new Blob([bytes]).stream().pipeThrough(new DecompressionStream("deflate")).pipeTo(bounded);
  return new Blob(chunks).text();
}
