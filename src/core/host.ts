/** What is wrong with the surroundings, and not with a model, is told to whoever runs the program. */
const told = new Set<string>();

/** Once for each message: as a process warning in Node, and on the console elsewhere. */
export function warnOnce(message: string): void {
  if (told.has(message)) return;
  told.add(message);
  const text = `supergroup-ip: ${message}`;
  if (globalThis.process?.emitWarning) globalThis.process.emitWarning(text);
  else console.warn(text);
}
