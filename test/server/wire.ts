/** Sends raw requests to one node of a server's `shop` database, in process. */
export function sender(server, node = 0) {
  const toServer = async (method, path, body?, headers = {}) => {
    const reply = await server.handle({
      method,
      url: server.urls[node] + path,
      headers: { 'raven-client-version': '7.2.0', ...headers },
      body: typeof body === 'object' ? JSON.stringify(body) : body,
    });
    return { ...reply, json: reply.body ? JSON.parse(reply.body) : undefined };
  };
  const send = (method, path, body?, headers?) => toServer(method, `/databases/shop${path}`, body, headers);
  return Object.assign(send, {
    toServer,
    batch: (Commands, query = '') => send('POST', `/bulk_docs${query}`, { Commands }),
    clusterWide: (Commands, query = '') =>
      send('POST', `/bulk_docs${query}`, { Commands, TransactionMode: 'ClusterWide' }),
  });
}
