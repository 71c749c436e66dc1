import { findProgram } from "./programs.js";

export const launchOptions = {
  executablePath: process.env.IONLADDER_CHROMIUM ?? findProgram("chromium"),
  args: ["--disable-gpu", "--disable-quic"],
};

/** Runs in the page, whose pool has a worker for each core. */
export function pretendCores(value) {
  Object.defineProperty(navigator, "hardwareConcurrency", { value, configurable: true });
}
