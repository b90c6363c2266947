/** Workers that start as they are needed and end after a while idle, with a queue for when all are busy. */

const IDLE_MILLISECONDS = 10_000;

export interface Endable {
  readonly isAlive: boolean;
  end(): void;
}

export class Crew<Member extends Endable> {
  readonly #size: number;
  readonly #start: () => Member;
  readonly #idle = new Map<Member, ReturnType<typeof setTimeout>>();
  readonly #waiting = new Set<() => void>();
  #busy = 0;

  constructor(size: number, start: () => Member) {
    this.#size = size;
    this.#start = start;
  }

  get busy(): number {
    return this.#busy;
  }

  get isFull(): boolean {
    return this.#busy >= this.#size;
  }

  /** Gives `work` a worker to itself, once there is one. `withdraw` takes back work that is still waiting, which then never ends. */
  run<Result>(work: (member: Member) => Promise<Result>): { ended: Promise<Result>; withdraw(): void } {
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

  async #occupy<Result>(work: (member: Member) => Promise<Result>): Promise<Result> {
    let member: Member | undefined;
    this.#busy++;
    try {
      member = this.#wake() ?? this.#start();
      return await work(member);
    } finally {
      if (member?.isAlive) this.#rest(member);
      this.#busy--;
      const [next] = this.#waiting;
      next?.();
    }
  }

  /** The one that worked last has the warmest code. */
  #wake(): Member | undefined {
    for (const [member, timer] of [...this.#idle].reverse()) {
      clearTimeout(timer);
      this.#idle.delete(member);
      if (member.isAlive) return member;
    }
    return undefined;
  }

  #rest(member: Member): void {
    const timer = setTimeout(() => {
      this.#idle.delete(member);
      member.end();
    }, IDLE_MILLISECONDS);
    timer.unref?.();
    this.#idle.set(member, timer);
  }
}
