// A mail server in a process of its own, so that it can be killed. It prints each mail before it accepts it.
import { text } from 'node:stream/consumers';
import { SMTPServer } from 'smtp-server';

const header = (message, name) => message.replace(/\r\n[ \t]/g, ' ').match(new RegExp(`^${name}: *(.*)`, 'im'))?.[1];

const server = new SMTPServer({
  disabledCommands: ['STARTTLS', 'AUTH'],
  disableReverseLookup: true,
  async onData(stream, { envelope }, accept) {
    const message = await text(stream);
    const mail = {
      to: envelope.rcptTo[0].address,
      subject: header(message, 'Subject'),
      id: header(message, 'Message-ID'),
    };
    process.stdout.write(`${JSON.stringify(mail)}\n`, () => accept());
  },
});
// A sender that is killed resets its connection.
server.on('error', (error) => error.code === 'EADDRINUSE' && process.exit(1));
server.listen(Number(process.argv[2]), '127.0.0.1', () => console.error('listening'));
