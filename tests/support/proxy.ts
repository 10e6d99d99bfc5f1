import { once } from 'node:events';
import { connect, createServer } from 'node:net';
import { onTestFinished } from 'vitest';

/** Stands, for one test, between the product and a server on loopback. `url` is `target` with the proxy's port. */
export async function startProxy(target) {
  const { hostname, port: targetPort } = new URL(target);
  const sockets = new Set();
  let state = 'up';
  let fatalText = null;

  function forward(from, to) {
    sockets.add(from);
    from.on('data', (chunk) => to.write(chunk));
    from.on('end', () => to.end());
    from.on('error', () => {});
    from.on('close', () => {
      sockets.delete(from);
      to.destroySoon();
    });
    if (state === 'hung') from.pause();
  }

  // Half-open, as a hung server is: it does not even answer a goodbye.
  const server = createServer({ allowHalfOpen: true, noDelay: true }, (client) => {
    if (state === 'down') return client.resetAndDestroy();
    const upstream = connect({ host: hostname, port: Number(targetPort), noDelay: true });
    client.on('data', (chunk) => {
      if (!fatalText || !chunk.includes(fatalText)) return;
      fatalText = null;
      upstream.removeAllListeners('data').once('data', () => client.destroy());
    });
    forward(client, upstream);
    forward(upstream, client);
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');

  function dropConnections() {
    for (const socket of sockets) socket.destroy();
  }
  onTestFinished(() => {
    server.close();
    dropConnections();
  });

  return {
    url: target.replace(`:${targetPort}`, `:${server.address().port}`),
    dropConnections,
    /** The next request that holds `text` reaches the server, and its connection drops in place of the reply. */
    loseReplyTo(text) {
      fatalText = text;
    },
    /** 'down' resets every connection, 'hung' accepts them and passes nothing on, 'up' lets everything flow again. */
    become(next: 'up' | 'down' | 'hung') {
      state = next;
      if (state === 'down') dropConnections();
      for (const socket of sockets) state === 'hung' ? socket.pause() : socket.resume();
    },
  };
}
