/*
 * The baseline: Boecker and Liptak's round-robin algorithm for shortest routes in a cyclic group. It takes the arcs in
 * order of cost, skips one that earlier arcs already match, and otherwise walks once round each of the arc's cycles,
 * starting from the cycle's least label.
 *
 * Reads the order, the number of arcs, and each arc's step and cost. Prints the milliseconds and a checksum of the table.
 */
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

#define UNREACHED 0x7fffffffu

typedef struct {
  uint32_t step, cost;
} Arc;

static int by_cost(const void *a, const void *b) { return (int)((const Arc *)a)->cost - (int)((const Arc *)b)->cost; }

static uint32_t gcd(uint32_t a, uint32_t b) { return b ? gcd(b, a % b) : a; }

static void add_arc(uint32_t *labels, uint32_t order, Arc arc) {
  uint32_t cycles = gcd(order, arc.step);
  for (uint32_t cycle = 0; cycle < cycles; cycle++) {
    uint32_t at = cycle;
    /* The cycle through 0 has its least label there. */
    if (cycle > 0)
      for (uint32_t x = cycle; x < order; x += cycles)
        if (labels[x] < labels[at]) at = x;
    uint32_t label = labels[at];
    if (label == UNREACHED) continue;
    for (uint32_t left = order / cycles - 1; left > 0; left--) {
      at += arc.step;
      if (at >= order) at -= order;
      label += arc.cost;
      if (labels[at] < label) label = labels[at];
      labels[at] = label;
    }
  }
}

int main(void) {
  uint32_t order, count;
  if (scanf("%u %u", &order, &count) != 2) return 1;
  Arc *arcs = malloc(count * sizeof *arcs);
  uint32_t *labels = malloc((size_t)order * sizeof *labels);
  if (!arcs || !labels) return 1;
  for (uint32_t j = 0; j < count; j++)
    if (scanf("%u %u", &arcs[j].step, &arcs[j].cost) != 2) return 1;

  struct timespec start, end;
  clock_gettime(CLOCK_MONOTONIC, &start);
  qsort(arcs, count, sizeof *arcs, by_cost);
  for (uint32_t x = 0; x < order; x++) labels[x] = x ? UNREACHED : 0;
  for (uint32_t j = 0; j < count; j++)
    if (labels[arcs[j].step] > arcs[j].cost) add_arc(labels, order, arcs[j]);
  clock_gettime(CLOCK_MONOTONIC, &end);

  uint32_t checksum = 0;
  for (uint32_t x = 0; x < order; x++) checksum = checksum * 31 + labels[x];
  printf("%f %u\n", (end.tv_sec - start.tv_sec) * 1e3 + (end.tv_nsec - start.tv_nsec) / 1e6, checksum);
  return 0;
}
