/** Lets a fixed number of jobs run at once. The others wait, in order. */

/** `withdraw` takes back work that is still waiting, which then never ends. */
export type Ticket<Result> = { readonly ended: Promise<Result>; withdraw(): void };

export class Queue {
  readonly #size: number;
  readonly #waiting = new Set<() => void>();
  #busy = 0;

  constructor(size: number) {
    this.#size = size;
  }

  get busy(): number {
    return this.#busy;
  }

  get isFull(): boolean {
    return this.#busy >= this.#size;
  }

  run<Result>(work: () => Promise<Result>): Ticket<Result> {
    let begin = (): void => {};
    const ended = new Promise<Result>((resolve) => {
      begin = () => {
        this.#waiting.delete(begin);
        resolve(this.#occupy(work));
      };
    });
    if (this.isFull) this.#waiting.add(begin);
    else begin();
    return { ended, withdraw: () => void this.#waiting.delete(begin) };
  }

  async #occupy<Result>(work: () => Promise<Result>): Promise<Result> {
    this.#busy++;
    try {
      return await work();
    } finally {
      this.#busy--;
      const [next] = this.#waiting;
      next?.();
    }
  }
}
