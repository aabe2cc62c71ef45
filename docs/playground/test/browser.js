// Serves dist/ on loopback, and opens it in the Chromium that CHROMIUM names or the PATH holds.
import fs from "node:fs";
import http from "node:http";
import path from "node:path";
import { chromium } from "playwright-core";

const TYPES = { ".html": "text/html", ".css": "text/css", ".js": "text/javascript", ".mjs": "text/javascript", ".wasm": "application/wasm" };
// A folder below the root, as on most static hosts.
const FOLDER = "/playground/";
const OFFLINE = ["--disable-gpu", "--disable-quic", "--no-first-run", "--disable-background-networking", "--disable-component-update", "--disable-sync"];

export const executablePath =
  process.env.CHROMIUM ??
  process.env.PATH.split(path.delimiter)
    .flatMap((folder) => ["chromium", "chromium-browser", "google-chrome"].map((name) => path.join(folder, name)))
    .find((file) => fs.existsSync(file));

function serveFile(request, response) {
  const { pathname } = new URL(request.url, "http://127.0.0.1");
  const file = path.join("dist", pathname.slice(FOLDER.length) || "index.html");
  if (!pathname.startsWith(FOLDER) || !fs.existsSync(file)) return response.writeHead(404).end();
  response.writeHead(200, { "Content-Type": TYPES[path.extname(file)] ?? "application/octet-stream" });
  response.end(fs.readFileSync(file));
}

export async function start() {
  const browser = await chromium.launch({ executablePath, args: OFFLINE });
  const server = http.createServer(serveFile);
  await new Promise((resolve) => server.listen(0, "127.0.0.1", resolve));
  const url = `http://127.0.0.1:${server.address().port}${FOLDER}`;
  return { browser, url, close: () => browser.close().finally(() => server.close()) };
}
