// Serves Leaflet and map tiles from loopback, and points the site's settings at them.
import { once } from "node:events";
import { readFile } from "node:fs/promises";
import { createServer } from "node:http";
import { after } from "node:test";
import { url } from "./browser.js";

// An invented block of houses, which repeats to make a town.
const TILE = `<svg xmlns="http://www.w3.org/2000/svg" width="256" height="256">
  <path fill="#ebe7df" d="M0 0h256v256H0z"/><path fill="#cfe5bf" d="M150 20h90v70h-90z"/>
  <path fill="#d9d2c8" d="M20 20h40v30H20zm55 0h40v70H75zM20 130h95v35H20zm130 0h35v100h-35zm50 50h40v50h-40z"/>
  <path stroke="#fff" stroke-width="14" d="M0 110h256M132 0v256M0 249h256"/></svg>`;

const server = createServer(async (request, response) => {
  const file = /^\/leaflet\.(js|css)$/.exec(request.url);
  const type = { js: "text/javascript", css: "text/css" }[file?.[1]] ?? "image/svg+xml";
  response.writeHead(200, { "Content-Type": type, "Access-Control-Allow-Origin": "*" });
  response.end(file ? await readFile(new URL(`node_modules/leaflet/dist${file[0]}`, import.meta.url)) : TILE);
}).listen(0, "127.0.0.1");
await once(server, "listening");
after(() => server.close().closeAllConnections());

export const mapServer = `http://127.0.0.1:${server.address().port}`;

/** Sends JSON to a service's part of the staff API. */
export async function manage(service, method, path, body, root = url) {
  const headers = { "x-api-key": `demo-${service}-staff` };
  const reply = await fetch(`${root}/manage/${service}/${path}`, { method, headers, body: JSON.stringify(body) });
  if (!reply.ok) throw new Error(await reply.text());
}

export const loopbackMap = { leafletUrl: mapServer, tileUrl: `${mapServer}/{z}/{x}/{y}.svg`, credit: "An invented town" };

/** A test that starts a server of its own calls this too. */
export async function useLoopbackMap(root) {
  for (const service of ["issues", "locate"]) await manage(service, "PATCH", "settings", { map: loopbackMap }, root);
}
await useLoopbackMap(url);
