import { readFile } from "node:fs/promises";
import { createServer } from "node:http";
import { extname, join, normalize } from "node:path";

const SUB_PATH = "/lab/tools/";
const TYPES = {
  ".html": "text/html",
  ".js": "text/javascript",
  ".css": "text/css",
  ".wasm": "application/wasm",
  ".svg": "image/svg+xml",
  ".png": "image/png",
};

/**
 * A plain static server that sets no special header, serves the folder under a sub-path, and records every request.
 * Files put into `extra` are served in place of the folder's; a function there writes the response itself.
 */
export async function serve(folder) {
  const requests = [];
  const extra = new Map();
  const server = createServer(async (request, response) => {
    requests.push(request);
    const path = decodeURIComponent(new URL(request.url, "http://localhost").pathname);
    const name = normalize(path.slice(SUB_PATH.length) || "index.html").replaceAll("\\", "/");
    const body = extra.get(name) ?? (await readFile(join(folder, name)).catch(() => null));
    if (!path.startsWith(SUB_PATH) || body === null) response.writeHead(404).end();
    else if (typeof body === "function") body(response);
    else response.writeHead(200, { "Content-Type": TYPES[extname(name)] ?? "application/octet-stream" }).end(body);
  });
  await new Promise((listening) => server.listen(0, "127.0.0.1", listening));
  return {
    url: `http://127.0.0.1:${server.address().port}${SUB_PATH}`,
    requests,
    extra,
    close() {
      server.close();
      server.closeAllConnections();
    },
  };
}
