/** Stops waiting after `seconds`. JavaScript cannot stop the work itself. */
export async function withTimeLimit<T>(work: PromiseLike<T>, seconds: number): Promise<T> {
  const { promise: expiry, reject } = Promise.withResolvers<never>();
  const expire = () => reject(new Error(`It did not finish within ${seconds} s and was cut off.`));
  const timer = setTimeout(expire, seconds * 1000);
  try {
    return await Promise.race([work, expiry]);
  } finally {
    clearTimeout(timer);
  }
}
