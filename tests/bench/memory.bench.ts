// The resident memory of the serving process, while users who read and save take turns with guests,
// who fill the page cache.

import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { median, round } from './measuring.ts';
import { scaled } from './scale.ts';
import { servedSite } from './sites.ts';
import { guestRequests, sendTraffic, userRequests } from './traffic.ts';

const MAX_MEGABYTES = 200;
/** Flat means that the last third of the run is within this of the middle third. */
const MAX_GROWTH = 1.1;
const ROUNDS_IN_A_THIRD = scaled(6);

/** Linux only. */
function megabytesOf({ pid }, field) {
  const status = readFileSync(`/proc/${pid}/status`, 'utf8');
  return Number(new RegExp(`${field}:\\s+(\\d+) kB`).exec(status)[1]) / 1024;
}

export default async function benchMemory() {
  await using site = await servedSite();
  const atFirst = megabytesOf(site.server, 'VmRSS');
  const visitors = [await userRequests(site), guestRequests(site)];
  let answered = 0;

  async function medianOfAThird() {
    const samples = [];
    for (let turn = 0; turn < ROUNDS_IN_A_THIRD * visitors.length; turn++) {
      const requests = visitors[turn % visitors.length];
      const result = await sendTraffic(site.port, { connections: 10, seconds: 1, requests });
      assert.equal(result.failures, 0, 'Requests failed.');
      answered += result.times.length;
      samples.push(megabytesOf(site.server, 'VmRSS'));
    }
    return median(samples);
  }

  const first = await medianOfAThird();
  const middle = await medianOfAThird();
  const last = await medianOfAThird();
  const peak = megabytesOf(site.server, 'VmHWM');
  console.table({
    Requests: answered,
    'Before the traffic (MB)': round(atFirst),
    'First third (MB)': round(first),
    'Middle third (MB)': round(middle),
    'Last third (MB)': round(last),
    'Peak (MB)': round(peak),
    'Last to middle': round(last / middle),
  });
  return [
    peak > MAX_MEGABYTES && `The server needed more than ${MAX_MEGABYTES} MB`,
    last / middle > MAX_GROWTH && 'The server’s memory is still growing',
  ].filter(Boolean);
}
