import { execFileSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { createServer } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { inspect } from 'node:util';
import axios from 'axios';
import { AllTopologyNodesDownException, InvalidArgumentException } from '../../src/errors/index.js';
import { normalizeUrls } from '../../src/http/urls.js';
import {
  executorFor,
  failureOf,
  faults,
  onTestEnd,
  read,
  reply,
  SHORT_MS,
  startNode,
  topologyOf,
  write,
} from './support.js';

const password = 'hunter2';
const files = makeCertificates();
const { ca } = files;
const pem = { type: 'pem', certificate: `${files.client}${files.clientKey}`, ca };
const serverTls = { cert: files.server, key: files.serverKey, ca, requestCert: true };

function makeCertificates() {
  const cwd = mkdtempSync(join(tmpdir(), 'ravenkit-tls-'));
  const openssl = (line) => execFileSync('openssl', line.split(' '), { cwd, stdio: 'pipe' });
  const issue = (name, extra = '') =>
    openssl(
      `req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -days 2 -subj /CN=${name} ` +
        `-keyout ${name}Key -out ${name}${extra}`,
    );
  try {
    issue('ca');
    issue('server', ' -CA ca -CAkey caKey -addext subjectAltName=IP:127.0.0.1');
    issue('client', ' -CA ca -CAkey caKey');
    openssl(`pkey -in clientKey -aes256 -passout pass:${password} -out lockedKey`);
    openssl(`pkcs12 -export -in client -inkey clientKey -passout pass:${password} -out pfx`);
    const names = ['ca', 'server', 'serverKey', 'client', 'clientKey', 'lockedKey', 'pfx'];
    return Object.fromEntries(names.map((name) => [name, readFileSync(join(cwd, name))]));
  } finally {
    rmSync(cwd, { recursive: true });
  }
}

function expectNoSecret(error) {
  const text = inspect(error, { depth: null, showHidden: true });
  for (const secret of [password, 'PRIVATE KEY', '<Buffer', `${files.clientKey}`.split('\n')[1]]) {
    expect(text).not.toContain(secret);
  }
}

const whoAmI = (response) => reply(200, { caller: response.socket.getPeerCertificate().subject?.CN })(response);

test.each([
  ['PEM text', { authOptions: pem }],
  ['PEM bytes, key first', { authOptions: { ...pem, certificate: Buffer.concat([files.clientKey, files.client]) } }],
  ['PEM with a password', { authOptions: { ...pem, certificate: `${files.client}${files.lockedKey}`, password } }],
  ['PFX', { authOptions: { type: 'pfx', certificate: new Uint8Array(files.pfx), password, ca: `${ca}` } }],
  ["PEM and the user's axios instance", { authOptions: pem, axios: axios.create({ proxy: false }) }],
])('the server sees the client certificate given as %s (NET-36)', async (_, connection) => {
  const node = await startNode([whoAmI], { tls: serverTls });
  expect(await executorFor(node.url, { ...connection, topology: true }).execute(read)).toEqual({ caller: 'client' });
});

test('an authority can be given without a client certificate', async () => {
  const node = await startNode([], { tls: { ...serverTls, requestCert: false } });
  expect(await executorFor(node.url, { authOptions: { ca } }).execute(read)).toEqual({ from: 'A' });
});

test.each([
  ['an untrusted server', serverTls, { ...pem, ca: undefined }, /certificate/],
  ['a certificate for another host', { cert: files.client, key: files.clientKey }, pem, /ALTNAME/],
  ['a server that speaks plain http', undefined, pem, /EPROTO|SSL/],
])('%s fails a write as not applied, with no secret in the error', async (_, tls, authOptions, message) => {
  const node = await startNode([], { tls });
  const error = await failureOf(executorFor(node.url.replace('http:', 'https:'), { authOptions }).execute(write));
  expect(error).toBeInstanceOf(AllTopologyNodesDownException);
  expect(error.message).toMatch(message);
  expect(node.requests).toEqual([]);
  expectNoSecret(error);
});

test.each([
  ['hangs', () => {}],
  ['is reset', (socket) => socket.resetAndDestroy()],
])('a write goes to the next node if the handshake %s', async (_, onHello) => {
  const broken = createServer((socket) => socket.once('data', () => onHello(socket)).on('error', () => {}));
  await new Promise((resolve) => broken.listen(0, '127.0.0.1', resolve));
  onTestEnd(() => broken.close());
  const node = await startNode([], { tag: 'B', tls: serverTls });
  const urls = [`https://127.0.0.1:${broken.address().port}`, node.url];
  expect(await executorFor(urls, { authOptions: pem, timeoutMs: SHORT_MS }).execute(write)).toEqual({
    from: 'B',
  });
});

test('a reset after the handshake leaves the outcome unknown, with no secret in the error', async () => {
  const node = await startNode([faults.closed], { tls: serverTls });
  const authOptions = { type: 'pfx', certificate: files.pfx, password, ca };
  const error = await failureOf(executorFor(node.url, { authOptions }).execute(write));
  expect(error.name).toBe('OutcomeUnknownError');
  expectNoSecret(error);
});

test.each([
  ['a wrong PFX password', { type: 'pfx', certificate: files.pfx, password: `${password}x` }, /check the password/],
  ['a missing PEM password', { ...pem, certificate: `${files.client}${files.lockedKey}` }, /check the password/],
  ['a password that is no text', { ...pem, password: [password] }, /wrong type/],
  ['a PEM without its key', { ...pem, certificate: files.client }, /private key/],
  ['a file name as certificate', { ...pem, certificate: 'client.pem' }, /contents of the files/],
  ['a file name as authority', { ca: 'ca.pem' }, /ca is not PEM/],
  ['no type', { ...pem, type: undefined }, /'pem' or 'pfx'/],
  ['no certificate', { type: 'pem', ca }, /need a certificate/],
])('%s is refused before anything is sent', async (_, authOptions, message) => {
  const error = await failureOf((async () => normalizeUrls('https://127.0.0.1:1', { authOptions }))());
  expect(error).toBeInstanceOf(InvalidArgumentException);
  expect(error.message).toMatch(message);
  expectNoSecret(error);
});

test('a topology cannot turn https into http (NET-39)', async () => {
  const [secure, plain] = [await startNode([], { tls: serverTls }), await startNode([], { tag: 'B' })];
  const executor = executorFor(secure.url, { authOptions: pem, topology: true });
  secure.topology = topologyOf([plain]);
  await expect(executor.execute(read)).rejects.toThrow(/only http URLs/);

  secure.topology = topologyOf([plain, secure]);
  secure.script.push(reply(200, { from: 'A' }, { 'Refresh-Topology': 'true' }));
  expect(await executor.execute(read)).toEqual({ from: 'A' });

  secure.topology = topologyOf([plain], 2);
  expect(await executor.execute(read)).toEqual({ from: 'A' });
  expect(secure.topologyRequests).toHaveLength(3);
  expect([...plain.requests, ...plain.topologyRequests]).toEqual([]);
});
