// Moving rows of any column. These kernels know a row's size and nothing of its meaning.

@inline
function copyRow(target: usize, source: usize, rowBytes: usize): void {
  let done: usize = 0;
  for (; done + 16 <= rowBytes; done += 16) v128.store(target + done, v128.load(source + done));
  for (; done < rowBytes; done += 4) store<u32>(target + done, load<u32>(source + done));
}

/** target[k] = source[indices[k]] */
export function gatherRows(target: usize, source: usize, indices: usize, count: usize, rowBytes: usize): void {
  const end = indices + (count << 2);
  if (rowBytes == 4) {
    for (; indices < end; indices += 4, target += 4) store<u32>(target, load<u32>(source + (load<u32>(indices) << 2)));
  } else if (rowBytes == 12) {
    for (; indices < end; indices += 4, target += 12) {
      const row = source + load<u32>(indices) * 12;
      store<u64>(target, load<u64>(row));
      store<u32>(target, load<u32>(row, 8), 8);
    }
  } else if (rowBytes == 24) {
    for (; indices < end; indices += 4, target += 24) {
      const row = source + load<u32>(indices) * 24;
      v128.store(target, v128.load(row));
      store<u64>(target, load<u64>(row, 16), 16);
    }
  } else {
    for (; indices < end; indices += 4, target += rowBytes) {
      copyRow(target, source + load<u32>(indices) * rowBytes, rowBytes);
    }
  }
}

/** Removes the rows in `holes` (ascending) from `total` rows, by moving the last rows into their places. */
export function removeRows(column: usize, holes: usize, count: usize, total: usize, rowBytes: usize): void {
  while (count > 0) {
    count--;
    total--;
    copyRow(column + load<u32>(holes + (count << 2)) * rowBytes, column + total * rowBytes, rowBytes);
  }
}

/** target[indices[k]] += source[k], for rows of `width` numbers of type `T`. */
@inline
export function addRows<T>(target: usize, source: usize, indices: usize, count: usize, width: usize): void {
  const rowBytes = width * sizeof<T>();
  const end = indices + (count << 2);
  if (rowBytes == 16) {
    for (; indices < end; indices += 4, source += 16) {
      const row = target + (load<u32>(indices) << 4);
      v128.store(row, v128.add<T>(v128.load(row), v128.load(source)));
    }
    return;
  }
  for (; indices < end; indices += 4, source += rowBytes) {
    const row = target + load<u32>(indices) * rowBytes;
    let done: usize = 0;
    for (; done + 16 <= rowBytes; done += 16) {
      v128.store(row + done, v128.add<T>(v128.load(row + done), v128.load(source + done)));
    }
    for (; done < rowBytes; done += sizeof<T>())
      store<T>(row + done, add<T>(load<T>(row + done), load<T>(source + done)));
  }
}
