/** Starts a 1 ms timer. The function returned stops it, and gives its largest gap in milliseconds. */
export function watchStalls() {
  let last = performance.now();
  let longest = 0;
  const tick = () => {
    const now = performance.now();
    longest = Math.max(longest, now - last);
    last = now;
  };
  const timer = setInterval(tick, 1).unref();
  return () => {
    clearInterval(timer);
    // Otherwise a stall that lasts to the end would go unseen.
    tick();
    return longest;
  };
}
