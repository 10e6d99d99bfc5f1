import { createSocket } from 'node:dgram';
import { once } from 'node:events';
import dnsPacket from 'dns-packet';

const SERVFAIL = 2;
const NXDOMAIN = 3;

/** A DNS server on loopback, for `DNS_SERVERS`. `txt` maps a name to its records, each a string or a list of chunks. */
export async function startDnsServer() {
  const socket = createSocket('udp4');
  const dns = { address: '', txt: new Map(), isFailing: false, stop: () => void socket.close() };

  socket.on('message', (message, sender) => {
    const { id, questions } = dnsPacket.decode(message);
    const [{ name }] = questions;
    const records = dns.isFailing ? undefined : dns.txt.get(name.toLowerCase());
    const failure = dns.isFailing ? SERVFAIL : NXDOMAIN;
    const answers = (records ?? []).map((data) => ({ type: 'TXT', name, ttl: 300, data }));
    const flags = dnsPacket.AUTHORITATIVE_ANSWER | (records ? 0 : failure);
    socket.send(dnsPacket.encode({ type: 'response', id, flags, questions, answers }), sender.port, sender.address);
  });
  socket.bind(0, '127.0.0.1');
  await once(socket, 'listening');
  dns.address = `127.0.0.1:${socket.address().port}`;
  return dns;
}

/** A domain of the store that `staff` is signed in to, with its token published but not yet verified. */
export async function givenPublishedDomain(dns, staff, fields) {
  const domain = await staff.ok.post('/store/domains', fields);
  const name = `_retrace-verify.${domain.domain}`;
  dns.txt.set(name, [...(dns.txt.get(name) ?? []), domain.verification_token]);
  return domain;
}

export async function givenVerifiedDomain(dns, staff, fields) {
  const { id } = await givenPublishedDomain(dns, staff, fields);
  return staff.ok.post(`/store/domains/${id}/verify`);
}
