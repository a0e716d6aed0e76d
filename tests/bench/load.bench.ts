// 50 logged-in connections ask for the main pages for a minute, and 5% of their requests are saves.

import { median, percentile, round } from './measuring.ts';
import { scaled } from './scale.ts';
import { servedSite } from './sites.ts';
import { countSaved, sendTraffic, userRequests } from './traffic.ts';

const CONNECTIONS = 50;
const MAX_RATIO = 10;

export default async function benchLoad() {
  await using site = await servedSite();
  const requests = await userRequests(site);
  const send = (seconds) => sendTraffic(site.port, { connections: CONNECTIONS, seconds, requests });
  const warmUp = await send(scaled(2));
  const seconds = scaled(60, 3);
  const { times, redirects, failures, perSecond } = await send(seconds);

  // A save that was under way when the time ran out is stored, but its answer is not counted.
  const lost = Math.max(0, warmUp.redirects + redirects - (await countSaved(site)));
  const errors = warmUp.failures + failures;
  const ratio = percentile(times, 0.99) / median(times);
  console.table({
    Seconds: seconds,
    Requests: times.length,
    Saves: redirects,
    'Requests a second': round(perSecond),
    Errors: errors,
    'Lost saves': lost,
    'Median (ms)': round(median(times)),
    'p99 (ms)': round(percentile(times, 0.99)),
    'p99 to median': round(ratio),
  });
  return [
    errors > 0 && `${errors} requests failed`,
    lost > 0 && `${lost} saves were confirmed but not stored`,
    redirects === 0 && 'Nothing was saved',
    ratio > MAX_RATIO && `p99 is more than ${MAX_RATIO} times the median`,
  ].filter(Boolean);
}
