/** Workers that start as they are needed and end after a while idle, with a queue for when all are busy. */
import { after } from "../../core/clock.js";
import { Queue, type Ticket } from "../queue.js";
import { IDLE_MILLISECONDS } from "../runtime.js";

export interface Endable {
  readonly isAlive: boolean;
  end(): void;
}

export class Crew<Member extends Endable> {
  readonly #queue: Queue;
  readonly #start: () => Member;
  /** Each with the function that cancels its end. */
  readonly #idle = new Map<Member, () => void>();

  constructor(size: number, start: () => Member) {
    this.#queue = new Queue(size);
    this.#start = start;
  }

  get isFull(): boolean {
    return this.#queue.isFull;
  }

  /** Gives `work` a worker to itself, once there is one. */
  run<Result>(work: (member: Member) => Promise<Result>): Ticket<Result> {
    return this.#queue.run(async () => {
      const member = this.#wake() ?? this.#start();
      try {
        return await work(member);
      } finally {
        if (member.isAlive) this.#rest(member);
      }
    });
  }

  /** The one that worked last has the warmest code. */
  #wake(): Member | undefined {
    const member = [...this.#idle.keys()].at(-1);
    if (!member) return undefined;
    this.#idle.get(member)?.();
    this.#idle.delete(member);
    return member;
  }

  #rest(member: Member): void {
    const end = (): void => {
      this.#idle.delete(member);
      member.end();
    };
    this.#idle.set(member, after(IDLE_MILLISECONDS, end));
  }
}
