import { execFileSync } from "node:child_process";

/**
 * Runs a tool's script. All that it prints goes to standard error, since a command that follows may be printing JSON.
 * @param {string} script @param {string[]} args
 */
export const run = (script, ...args) => execFileSync(process.execPath, [script, ...args], { stdio: ["ignore", 2, 2] });
