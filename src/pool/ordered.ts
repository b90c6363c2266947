/** Maps a stream of items in parallel batches. The outputs keep the order of the items, and the stream is read only a little ahead. */

export interface BatchRunner<Item, Output> {
  /** How many runs may be under way at once. */
  readonly count: number;
  /** How many items may have been read and not yet given out. */
  readonly readAhead: number;
  /** How many items the next run should be offered. */
  size(): number;
  /** The outputs of the first few items, at least one. The others are offered again. Never rejects. */
  run(items: readonly Item[]): Promise<Output[]>;
}

type Slot<Item, Output> = { readonly item: Item; done?: { readonly output: Output } };

/**
 * Once `signal` aborts, no more items are read, and the signal's reason is thrown after the outputs of those that were. An error
 * from the source is likewise thrown after the outputs of the items before it.
 */
export async function* mapInOrder<Item, Output>(
  source: Iterable<Item> | AsyncIterable<Item>,
  runner: BatchRunner<Item, Output>,
  signal: AbortSignal,
): AsyncGenerator<Output, void, void> {
  const slots: Slot<Item, Output>[] = [];
  const waiting: Slot<Item, Output>[] = [];
  let running = 0;
  let closed = false;
  let ending: { readonly error?: unknown } | undefined;
  let wakeWriter = (): void => {};
  let wakeReader = (): void => {};

  const dispatch = (): void => {
    for (; !closed && running < runner.count && waiting.length > 0; running++) {
      const taken = waiting.splice(0, Math.min(runner.size(), Math.ceil(waiting.length / runner.count)));
      runner.run(taken.map(({ item }) => item)).then((outputs) => {
        for (const [k, output] of outputs.entries()) taken[k].done = { output };
        waiting.unshift(...taken.slice(outputs.length));
        running--;
        dispatch();
        wakeWriter();
      });
    }
  };
  const read = async (): Promise<void> => {
    for await (const item of source) {
      if (closed || ending) return;
      const slot = { item };
      slots.push(slot);
      waiting.push(slot);
      dispatch();
      while (slots.length >= runner.readAhead && !closed) await new Promise<void>((wake) => (wakeReader = wake));
      if (closed || ending) return;
    }
  };
  const finish = (how: { readonly error?: unknown }): void => {
    ending ??= how;
    wakeWriter();
  };
  const onAbort = (): void => finish({ error: signal.reason });

  signal.throwIfAborted();
  signal.addEventListener("abort", onAbort);
  read().then(
    () => finish({}),
    (error) => finish({ error }),
  );
  try {
    while (!ending || slots.length > 0) {
      const done = slots[0]?.done;
      if (done) {
        slots.shift();
        wakeReader();
        yield done.output;
      } else await new Promise<void>((wake) => (wakeWriter = wake));
    }
    if ("error" in ending) throw ending.error;
  } finally {
    closed = true;
    signal.removeEventListener("abort", onAbort);
    wakeReader();
  }
}
