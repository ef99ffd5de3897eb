// Jobs so small that their time is the pool's own.

export const inputOf = (index) => ({ id: index, text: `job ${index}` });

export default function measure({ id, text }) {
  return { id, length: text.length };
}
