/** A congruence seen as a network: the nodes are the elements of a group, and each step is an arc out of every node. */
import type { Vector } from "../../core/congruence.js";
import type { Shape } from "../2-route/kernels/layout.js";
import type { Group } from "./group.js";
import type { Congruence } from "./problem.js";

export interface Network {
  readonly group: Group;
  /** The target's coordinates; undefined if no route leads there. */
  readonly goal: Vector | undefined;
  /** The coordinates of step j. They are worked out when first asked for, as most searches use few of the steps. */
  arc(j: number): Vector;
}

/** `group` is the one that the congruence's steps generate. */
export function networkOf({ steps, target }: Congruence, group: Group): Network {
  const arcs: Vector[] = new Array(steps.length);
  return {
    group,
    goal: group.coordinates(target),
    arc: (j) => {
      arcs[j] ??= group.coordinates(steps[j]) as Vector;
      return arcs[j];
    },
  };
}

/** The largest group that a dense table can index. */
export const MAX_DENSE_ORDER = 2 ** 31 - 2 ** 17;

export const shapeOf = (moduli: Vector): Shape => (moduli.length === 0 ? [1] : moduli.map(Number));

/** Where the element with these coordinates is in a dense table. */
export const positionOf = (shape: Shape, coordinates: Vector): number =>
  coordinates.reduce((index, coordinate, i) => index * shape[i] + Number(coordinate), 0);
