// Drives a channel with npm's `mrcp`, and prints each message as that package reads it.
const net = require("net");
const { builder, parser } = require("mrcp");

const [port, channel, text] = process.argv.slice(2);
const socket = net.connect(port, "127.0.0.1");
const headers = (more) => ({ "channel-identifier": channel, ...more });
const plain = { "content-type": "text/plain" };
const requests = [
  ["SET-PARAMS", { "prosody-rate": "fast" }],
  ["SPEAK", plain, text],
  null, // Nothing is sent until SPEAK-COMPLETE.
  ["SPEAK", plain, text.repeat(50)],
  ["PAUSE"],
  ["RESUME"],
  ["BARGE-IN-OCCURRED"],
];
let id = 0;
let unread = Buffer.alloc(0);

function next() {
  if (!requests.length) return socket.end();
  const [method, more, body] = requests.shift() ?? [];
  if (method) socket.write(builder.build_request(method, ++id, headers(more), body));
}

socket.on("connect", next);
socket.on("data", (data) => {
  unread = Buffer.concat([unread, data]);
  while (unread.length >= 32 && unread.length >= parser.get_msg_len(unread)) {
    const length = parser.get_msg_len(unread);
    console.log(JSON.stringify(parser.parse_msg(unread.subarray(0, length))));
    unread = unread.subarray(length);
    next();
  }
});
