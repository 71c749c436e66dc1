// The types of the module that wasm-bindgen generates from crates/worker/src/main.rs.
export default function init(options: { module_or_path?: WebAssembly.Module }): Promise<unknown>;
export function start(message: unknown): Promise<void>;
export function receive(message: unknown): void;
