// The types of the module that wasm-bindgen generates from crates/worker/src/main.rs.
export default function init(options?: { module_or_path: WebAssembly.Module }): Promise<unknown>;
export function start_coordinator(spawn: Function, workers: number): void;
export function receive_command(bytes: Uint8Array, files: Blob[]): void;
export function start_task(name: string, task: Uint8Array): void;
export function run_batch(batch: Uint8Array): Uint8Array;
export function warm_up(round: number): boolean;
export function compiled_module(): WebAssembly.Module;
