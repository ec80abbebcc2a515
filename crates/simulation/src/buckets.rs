//! Buffers that outlive a trial: refilling them, and sorting into them by counting.

/// Calls `put` with each item and its place in the order of `keys`, which are below `buckets`.
/// Afterwards, bucket `b` has the places `starts[b]..starts[b + 1]`.
#[inline(always)]
pub fn sort_into_buckets<T>(
    items: impl Iterator<Item = T>,
    keys: &[u32],
    buckets: usize,
    starts: &mut Vec<u32>,
    mut put: impl FnMut(T, usize),
) {
    starts.clear();
    starts.resize(buckets + 2, 0);
    // Counting two places along lets each cursor end where the next bucket starts.
    let cursors = &mut starts[..];
    keys.iter().for_each(|&key| cursors[key as usize + 2] += 1);
    let mut total = 0;
    for cursor in cursors.iter_mut() {
        total += *cursor;
        *cursor = total;
    }
    for (item, &key) in items.zip(keys) {
        let cursor = &mut cursors[key as usize + 1];
        put(item, *cursor as usize);
        *cursor += 1;
    }
    starts.pop();
}

/// Replaces a buffer's contents and keeps its memory.
#[inline(always)]
pub fn refill<T>(buffer: &mut Vec<T>, values: impl Iterator<Item = T>) {
    buffer.clear();
    buffer.extend(values);
}
