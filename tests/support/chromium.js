import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";

const onPath = (process.env.PATH ?? "").split(delimiter).map((folder) => join(folder, "chromium"));

export const launchOptions = {
  executablePath: process.env.IONLADDER_CHROMIUM ?? onPath.find(existsSync),
  args: ["--disable-gpu", "--disable-quic"],
};

/** Runs in the page, whose pool has a worker for each core. */
export function pretendCores(value) {
  Object.defineProperty(navigator, "hardwareConcurrency", { value, configurable: true });
}
