// The script of every worker. It loads the module, and passes it each message: an `Envelope` of crates/protocol.

import init, { receive, start } from "./ionladder-worker.js";

/** @param {{ Start: { module?: WebAssembly.Module } }} first */
async function load(first) {
  await init({ module_or_path: first.Start.module });
  await start(first);
}

/**
 * Messages wait their turn while the module loads. After a failure the chain stays broken, so that no later batch
 * is answered in the failed one's place.
 *
 * @type {Promise<void> | undefined}
 */
let turn;
self.onmessage = ({ data }) => {
  turn = turn ? turn.then(() => receive(data)) : load(data);
  turn.catch(reportError);
};
