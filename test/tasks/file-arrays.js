import { FileArray } from 'spillway/core';

export function sum(shared) {
  const array = FileArray.from(shared);
  const total = [...array].reduce((all, value) => all + value, 0);
  array.close();
  return total;
}
