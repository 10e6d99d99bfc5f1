import { promisify } from 'node:util';
import services from '@eventstore/db-client/generated/streams_grpc_pb.js';
import grpc from '@grpc/grpc-js';
import {
  appendResponse,
  eventResponse,
  expectedRevision,
  proposedEvent,
  streamName,
  streamNotFound,
} from './messages.js';
import { createStore } from './store.js';

const FORWARDS = 0;

function failure(code, details, trailers = {}) {
  const metadata = new grpc.Metadata();
  for (const [key, value] of Object.entries(trailers)) metadata.set(key, String(value));
  return { code, details, metadata };
}

/**
 * A stand-in for one EventStoreDB node, which the real client talks to: plain appends and forward reads. It has no
 * batch append, and refuses a call that would accept a follower. It lives as long as the test worker does.
 */
export async function startEventStore({ maxAppendBytes = 1024 * 1024 } = {}) {
  const store = createStore();
  /** Each is used up by one append, after that has been written, and decides what becomes of the reply. */
  const afterAppend = [];
  const followerAccepted = (call) =>
    call.metadata.get('requires-leader')[0] !== 'true' &&
    failure(grpc.status.FAILED_PRECONDITION, 'Ask for the leader');

  function append(call, reply) {
    const requests = [];
    call.on('data', (request) => requests.push(request));
    call.on('end', () => {
      if (call.cancelled) return;
      if (followerAccepted(call)) return reply(followerAccepted(call));
      const options = requests[0].getOptions();
      const events = requests.slice(1).map(proposedEvent);
      const size = events.reduce(
        (sum, { data, metadata, type }) => sum + data.length + metadata.length + 2 * type.length,
        0,
      );
      if (size > maxAppendBytes) {
        const trailers = { exception: 'maximum-append-size-exceeded', 'maximum-append-size': maxAppendBytes };
        return reply(failure(grpc.status.INVALID_ARGUMENT, 'Maximum append size exceeded', trailers));
      }
      const response = appendResponse(store.append(streamName(options), expectedRevision(options), events));
      const loseReply = afterAppend.shift();
      if (loseReply) loseReply();
      else reply(null, response);
    });
  }

  function responsesTo(options) {
    const count = Number(options.getCount());
    if (options.hasAll()) {
      const position = options.getAll().getPosition();
      const from = position && {
        commit: BigInt(position.getCommitPosition()),
        prepare: BigInt(position.getPreparePosition()),
      };
      return store.readAll(from, count).map(eventResponse);
    }
    const stream = streamName(options.getStream());
    const records = store.readStream(stream, Number(options.getStream().getRevision()), count);
    return records?.map(eventResponse) ?? [streamNotFound(stream)];
  }

  function read(call) {
    const options = call.request.getOptions();
    if (followerAccepted(call)) return call.emit('error', followerAccepted(call));
    if (options.hasSubscription() || options.getReadDirection() !== FORWARDS) {
      return call.emit('error', failure(grpc.status.UNIMPLEMENTED, 'The stand-in only reads forwards'));
    }
    for (const response of responsesTo(options)) call.write(response);
    call.end();
  }

  const server = new grpc.Server({ 'grpc.max_concurrent_streams': 100 });
  server.addService(services.StreamsService, { append, read });
  const port = await promisify(server.bindAsync.bind(server))('127.0.0.1:0', grpc.ServerCredentials.createInsecure());

  return {
    port,
    url: `esdb://127.0.0.1:${port}?tls=false`,
    store,
    /** The next append is written, then `instead` runs and no reply is sent. A proxy can drop the connection there. */
    loseNextReply: (instead = () => {}) => void afterAppend.push(instead),
    stop: () => server.forceShutdown(),
  };
}
