// Passes over the labels of dense tables, other than sweeps: filling, counting and comparing. The widths are those of sweep.ts.
//
// Overflow contract. Labels are only copied and compared, never added. A table lies within a 32-bit memory, so its offsets and
// counts fit a u32. `markChanges` reads up to 7 labels past the end, which sweep.ts's contract makes readable.

/** Sets the labels from..to-1 to the one at `label`. */
export function fillLabels(table: usize, width: u32, label: usize, from: u32, to: u32): void {
  const start = table + from * width;
  const bytes = (to - from) * width;
  if (bytes > 0) memory.copy(start, label, width);
  // `memory.copy` is slow in a memory that threads share, so vectors take over from it.
  const period: u32 = 16 * width;
  let done = width;
  for (; done < min(period, bytes); done *= 2) memory.copy(start + done, start, min(done, bytes - done));
  for (let at: u32 = 0; done + 16 <= bytes; done += 16, at = at + 16 < period ? at + 16 : 0) {
    v128.store(start + done, v128.load(start + at));
  }
  if (done < bytes) memory.copy(start + done, start + (done % width), bytes - done);
}

/** How many of the labels from..to-1 equal the one at `label`. */
export function countLabels(table: usize, width: u32, label: usize, from: u32, to: u32): u32 {
  let count: u32 = 0;
  if (width <= 8) {
    const lanes = 16 / width;
    const value =
      width === 2 ? v128.load16_splat(label) : width === 4 ? v128.load32_splat(label) : v128.load64_splat(label);
    for (; from + lanes <= to; from += lanes) {
      const own = v128.load(table + from * width);
      const equal = width === 2 ? i16x8.eq(own, value) : width === 4 ? i32x4.eq(own, value) : i64x2.eq(own, value);
      count += popcnt(i8x16.bitmask(equal));
    }
    count /= width;
  }
  for (; from < to; from++) count += <u32>(memory.compare(table + from * width, label, width) === 0);
  return count;
}

/** Sets a bit for each label in which two tables differ. `from` and `to` count the bytes of `marks`. */
export function markChanges(marks: usize, one: usize, other: usize, width: u32, from: u32, to: u32): void {
  for (; from < to; from++) {
    const a = one + 8 * width * from;
    const b = other + 8 * width * from;
    let bits = 0;
    if (width === 2) bits = i16x8.bitmask(i16x8.ne(v128.load(a), v128.load(b)));
    else if (width === 4) {
      for (let k = 0; k < 2; k++)
        bits |= i32x4.bitmask(i32x4.ne(v128.load(a + 16 * k), v128.load(b + 16 * k))) << (4 * k);
    } else if (width === 8) {
      for (let k = 0; k < 4; k++)
        bits |= i64x2.bitmask(i64x2.ne(v128.load(a + 16 * k), v128.load(b + 16 * k))) << (2 * k);
    } else for (let k = 0; k < 8; k++) bits |= (<i32>(memory.compare(a + width * k, b + width * k, width) !== 0)) << k;
    store<u8>(marks + from, bits);
  }
}
