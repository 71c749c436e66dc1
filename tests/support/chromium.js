import { readFileSync } from "node:fs";
import { findProgram } from "./programs.js";

export const launchOptions = {
  executablePath: process.env.IONLADDER_CHROMIUM ?? findProgram("chromium"),
  args: ["--disable-gpu", "--disable-quic"],
};

/** Runs in the page, whose pool has a worker for each core. */
export function pretendCores(value) {
  Object.defineProperty(navigator, "hardwareConcurrency", { value, configurable: true });
}

/** The greatest resident size so far of a tab, whose page and workers share one process. It needs Linux. */
export async function peakMegabytes(browser) {
  const devtools = await browser.newBrowserCDPSession();
  const { processInfo } = await devtools.send("SystemInfo.getProcessInfo");
  const kilobytes = processInfo
    .filter(({ type }) => type === "renderer")
    .map(({ id }) => Number(/VmHWM:\s*(\d+)/.exec(readFileSync(`/proc/${id}/status`, "utf8"))[1]));
  return (Math.max(...kilobytes) * 1024) / 1e6;
}
