// The script of every worker. The first message says whether it is the coordinator or one of its pool.

import init, * as engine from "./engine.js";

let spawned = 0;
let hasHadTask = false;

/**
 * Goes in short rounds, so that real work never waits for long. Only one worker needs to go past the first.
 *
 * @param {boolean} isFirst
 */
function warmUp(isFirst, round = 0) {
  if (!hasHadTask && engine.warm_up(round) && isFirst) setTimeout(warmUp, 0, isFirst, round + 1);
}

/**
 * Starts a worker of the pool.
 *
 * @param {(outputs?: Uint8Array, milliseconds?: number) => void} reply Gets each batch's outputs, or nothing if the worker dies.
 */
function spawn(reply) {
  const name = `pool-${Math.random()}`;
  const worker = new Worker(import.meta.url, { type: "module", name });
  let alive = true;
  const stop = () => {
    alive = false;
    worker.onmessage = null;
    worker.terminate();
  };
  const died = () => {
    if (alive) {
      stop();
      reply();
    }
  };
  worker.onerror = (event) => {
    event.preventDefault();
    died();
  };
  worker.onmessage = ({ data }) => {
    // A worker can end without an error, but then the browser frees its lock.
    if (data.locked) navigator.locks.request(name, died);
    else reply(data.outputs, data.milliseconds);
  };
  worker.postMessage({ module: engine.compiled_module(), isFirst: spawned++ === 0 });
  return {
    /** @type {(name: string, task: Uint8Array) => void} */
    start: (name, task) => worker.postMessage({ name, task }, [task.buffer]),
    /** @type {(batch: Uint8Array) => void} */
    run: (batch) => worker.postMessage({ batch }, [batch.buffer]),
    stop,
  };
}

/** @param {any} message */
async function handle(message) {
  if (message.workers) {
    await init();
    engine.start_coordinator(spawn, message.workers);
  } else if (message.module) {
    // Locks exist only on https and localhost, and a privacy setting can refuse them.
    navigator.locks
      ?.request(self.name, () => {
        postMessage({ locked: true });
        return new Promise(() => {});
      })
      .catch(() => {});
    await init({ module_or_path: message.module });
    setTimeout(warmUp, 0, message.isFirst);
  } else if (message.command) {
    engine.receive_command(message.command, message.files);
  } else if (message.task) {
    hasHadTask = true;
    engine.start_task(message.name, message.task);
  } else {
    const start = performance.now();
    const outputs = engine.run_batch(message.batch);
    const milliseconds = performance.now() - start;
    postMessage({ outputs, milliseconds }, [outputs.buffer]);
  }
}

// Messages wait their turn while the module loads. After a failure the chain stays broken, so that no later batch
// is answered in the failed one's place.
let turn = Promise.resolve();
self.onmessage = ({ data }) => {
  turn = turn.then(() => handle(data));
  turn.catch(reportError);
};
