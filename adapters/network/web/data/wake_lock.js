/** A calibration is many minutes without a key press, in which the screen would go dark. */

/** @returns {() => void} It lets the screen sleep again. */
export function keepScreenAwake() {
  /** @type {Promise<WakeLockSentinel | null> | undefined} */
  let lock;

  /** The browser takes the lock back whenever the page is hidden, and may refuse it to save the battery. */
  function request() {
    if (!document.hidden) lock = navigator.wakeLock?.request("screen").catch(() => null);
  }

  request();
  document.addEventListener("visibilitychange", request);
  return () => {
    document.removeEventListener("visibilitychange", request);
    lock?.then((held) => held?.release());
  };
}
