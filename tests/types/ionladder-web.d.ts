// The types of the module that wasm-bindgen generates from src/main.rs.
export default function init(): Promise<unknown>;
