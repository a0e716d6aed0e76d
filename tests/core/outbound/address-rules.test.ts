// Pure functions: nothing here opens a connection.

import {
  bypassesProxy,
  isPublicAddress,
  mayConnect,
} from '../../../core/outbound/address-rules.ts';

test.each(['8.8.8.8', '172.15.255.255', '172.32.0.0', '2606:4700::1', '::ffff:8.8.8.8'])(
  '%s is public',
  (address) => expect(isPublicAddress(address)).toBe(true),
);

test.each(
  Object.entries({
    loopback: ['127.0.0.1', '127.255.0.9', '::1'],
    unspecified: ['0.0.0.0', '0.1.2.3', '::'],
    private: ['10.0.0.1', '172.16.0.0', '172.31.255.255', '192.168.1.1', 'fc00::1', 'fd12::1'],
    'link-local': ['169.254.0.1', '169.254.255.254', 'fe80::1', 'fe80::1%eth0', 'fec0::1'],
    'carrier-grade': ['100.64.0.0', '100.127.255.255'],
    'multicast and broadcast': ['224.0.0.1', '255.255.255.255', 'ff02::1'],
    reserved: ['192.0.0.8', '192.0.2.1', '198.18.0.1', '240.0.0.1', '2001:db8::1'],
    'IPv4 inside IPv6': ['::ffff:10.0.0.1', '::ffff:7f00:1', '64:ff9b::a00:1', '2002:a00:1::'],
    'oddly spelled': ['2130706433', '0x7f.1', '0177.0.0.1', '127.1'],
    malformed: ['', 'example.org', '1.2.3.4.5'],
  }),
)('%s addresses are not public', (_kind, addresses) => {
  expect(addresses.filter(isPublicAddress)).toEqual([]);
});

test.each([
  [[], false],
  [['WIKI.lan'], true],
  [['lan', 'other.lan'], false],
  [['10.1.2.3'], true],
  [['10.1.2.30'], false],
  [['10.1.0.0/16'], true],
  [['10.2.0.0/16', 'fc00::/7', '10.0.0.0/99'], false],
])('with %j allowed, reaching a private host is %s', (allowed, expected) => {
  expect(mayConnect('wiki.lan', '10.1.2.3', allowed)).toBe(expected);
  expect(mayConnect('wiki.lan', '::ffff:10.1.2.3', allowed)).toBe(expected);
});

test('an exception to the proxy covers subdomains and ranges, and no lookalike', () => {
  const hosts = ['example.org', 'a.example.org', 'notexample.org', '10.0.0.7', '11.0.0.7'];
  expect(hosts.filter((host) => bypassesProxy(host, ['.Example.org', '10.0.0.0/8']))).toEqual([
    'example.org',
    'a.example.org',
    '10.0.0.7',
  ]);
});
