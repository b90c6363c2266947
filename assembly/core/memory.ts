// Typed views of raw memory, and two ways to share out the block that the host provides: an arena and a pool.
//
// Overflow contract. Addresses are 32 bits and nothing here is checked: the host makes the block large enough for all that is taken
// from it. `clear` and `copy` round their length up to 16 bytes, so they suit only vectors that an arena has padded to that.

/** An array that is nothing but an address: it has no length and no checks. */
@unmanaged
export class Vector<T> {
  @inline
  @operator("[]")
  get(i: i32): T {
    return load<T>(this.address(i));
  }

  @inline
  @operator("[]=")
  set(i: i32, value: T): void {
    store<T>(this.address(i), value);
  }

  @inline
  address(i: i32): usize {
    return changetype<usize>(this) + ((i as usize) << alignof<T>());
  }
}

/** Hands out consecutive pieces of memory, aligned to 16 bytes. They hold whatever was there before. */
@unmanaged
export class Arena {
  top: usize;
}

export function take(arena: Arena, bytes: usize): usize {
  const address = arena.top;
  arena.top = address + ((bytes + 15) & ~15);
  return address;
}

export function vector<T>(arena: Arena, length: i32): Vector<T> {
  return changetype<Vector<T>>(inline.always(take(arena, (length as usize) << alignof<T>())));
}

export function zeroVector<T>(arena: Arena, length: i32): Vector<T> {
  const result = vector<T>(arena, length);
  clear(result, length);
  return result;
}

/** A record whose fields are all zero. */
export function record<T>(arena: Arena): T {
  const address = take(arena, offsetof<T>());
  memory.fill(address, 0, offsetof<T>());
  return changetype<T>(address);
}

export function clear<T>(target: Vector<T>, length: i32): void {
  const bytes = (length as usize) << alignof<T>();
  for (let at: usize = 0; at < bytes; at += 16) v128.store(changetype<usize>(target) + at, i32x4.splat(0));
}

/** Copies in blocks of 16 bytes. Most vectors are short, and `memory.copy` is slow to start. */
export function copy<T>(target: Vector<T>, source: Vector<T>, length: i32): void {
  const bytes = (length as usize) << alignof<T>();
  for (let at: usize = 0; at < bytes; at += 16) {
    v128.store(changetype<usize>(target) + at, v128.load(changetype<usize>(source) + at));
  }
}

export function swap<T>(items: Vector<T>, a: i32, b: i32): void {
  const item = items[a];
  items[a] = items[b];
  items[b] = item;
}

/** Records of one type that come and go. Freed ones are chained through their first word. */
@unmanaged
export class Pool<_Item> {
  untouched: usize;
  freed: usize;
  capacity: i32;
  available: i32;
}

function recordBytes<T>(): usize {
  return (offsetof<T>() + 7) & ~7;
}

export function newPool<T>(arena: Arena, capacity: i32): Pool<T> {
  const pool = record<Pool<T>>(arena);
  pool.untouched = take(arena, (capacity as usize) * recordBytes<T>());
  pool.capacity = capacity;
  pool.available = capacity;
  return pool;
}

/** Takes a record from the pool, with whatever it held before. The caller has checked that one is available. */
export function acquire<T>(pool: Pool<T>): T {
  pool.available--;
  let address = pool.freed;
  if (address) {
    pool.freed = load<usize>(address);
  } else {
    address = pool.untouched;
    pool.untouched += recordBytes<T>();
  }
  return changetype<T>(address);
}

export function release<T>(pool: Pool<T>, item: T): void {
  store<usize>(changetype<usize>(item), pool.freed);
  pool.freed = changetype<usize>(item);
  pool.available++;
}
