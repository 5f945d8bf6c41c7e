const assert = require('node:assert');
const { once } = require('node:events');
const { test } = require('node:test');
const server = require('./server.js');

test('answers a request', async (context) => {
  await once(server.listen(0, '127.0.0.1'), 'listening');
  context.after(() => server.close());

  const response = await fetch(`http://127.0.0.1:${server.address().port}/`);

  assert.strictEqual(response.status, 200);
  assert.notStrictEqual(await response.text(), '');
});
