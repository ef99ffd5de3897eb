/** The most of these times that lie within any stretch of `ms`. */
export function mostWithin(times, ms) {
  return Math.max(...times.map((from) => times.filter((time) => time >= from && time < from + ms).length));
}
