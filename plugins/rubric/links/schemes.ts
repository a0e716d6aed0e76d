/** A link of these kinds runs code or shows content as if from this site. */
export const UNSAFE_SCHEMES = ['javascript', 'vbscript', 'data', 'blob'];

/** In lower case. Undefined for a relative address. */
export function schemeOf(uri: string): string | undefined {
  return /^([a-z][a-z0-9+.-]*):/i.exec(uri)?.[1]?.toLowerCase();
}

/** Whether a stored link may be an `href`. An import can bring in links that the form refuses. */
export function isFollowable(uri: string): boolean {
  const scheme = schemeOf(uri);
  return scheme !== undefined && !UNSAFE_SCHEMES.includes(scheme);
}
